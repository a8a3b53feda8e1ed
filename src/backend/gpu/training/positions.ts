// Centres between the host's float64 and the fractions of the grid.
import { rowCount, rowOf } from '../../../problem/points.js';
import { type Centres, GRID_REACH } from '../../backend.js';
import { type DeviceSample, FULL_SCALE } from './sample.js';

const REACH = GRID_REACH / FULL_SCALE;

/** A centre beyond the grid's reach is put at the nearest place within. */
export function toPositions(centres: Centres, { blocks, origin, scale, geometry }: DeviceSample): Float32Array {
  const { data, dimensions } = centres;
  const positions = new Float32Array(8 * blocks * rowCount(centres));
  for (let from = 0, to = 0; from < data.length; from += dimensions, to += 8 * blocks) {
    let square = 0;
    for (let axis = 0; axis < dimensions; axis++) square += (data[from + axis] - origin[axis]) ** 2;
    const factor = geometry.norm === 'l1' ? scale : Math.min(scale, REACH / Math.sqrt(square));
    for (let axis = 0; axis < dimensions; axis++)
      positions[to + axis] = Math.max(-REACH, Math.min(REACH, (data[from + axis] - origin[axis]) * factor));
  }
  return positions;
}

/** A centre whose position is still the one that was `sent` keeps all its digits. */
export function fromPositions(
  positions: Float32Array,
  sent: Float32Array,
  before: Centres,
  { blocks, origin, scale, geometry }: DeviceSample,
): Centres {
  const centres = { ...before, data: before.data.slice() };
  for (let centre = 0, from = 0; centre < rowCount(before); centre++, from += 8 * blocks) {
    if (positions.subarray(from, from + 8 * blocks).every((value, axis) => value === sent[from + axis])) continue;
    const row = rowOf(centres, centre);
    let square = 0;
    for (let axis = 0; axis < row.length; axis++) {
      row[axis] = origin[axis] + positions[from + axis] / scale;
      square += row[axis] * row[axis];
    }
    if (geometry.sphere === 0) continue;
    if (square === 0) row.set(rowOf(before, centre));
    else
      for (let axis = 0, stretch = geometry.sphere / Math.sqrt(square); axis < row.length; axis++) row[axis] *= stretch;
  }
  return centres;
}
