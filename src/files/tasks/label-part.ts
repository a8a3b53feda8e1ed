// Gives each point of a part its nearest facility, of whichever part, exactly.
import type { Centres } from '../../backend/backend.js';
import { pick } from '../../problem/groups.js';
import { rowCount, selectRows } from '../../problem/points.js';
import type { Matrix } from '../../problem/types.js';
import { joinArrays } from '../arrays.js';
import { type Name, nameOf, type WorkFolder } from '../work/folder.js';
import { count, fields, optional, real } from '../work/shape.js';
import { attachRows, nearestOfRows, type Places } from './cloud.js';
import { PART, type Part, PartReader } from './part-rows.js';
import type { PartLabels } from './scatter.js';
import type { TaskKind } from './task.js';

const FACILITIES_AT_ONCE_NUMBERS = 2 ** 20;
/** Far more than rounding can add to a distance, even in float32. */
const ROUNDING = 1e-5;

export interface Request {
  part: Part;
  facilities: Name<Places>;
  count: number;
  /** Every point of the part has a facility this near. */
  reach?: number;
}

export const labelPart: TaskKind<Request, PartLabels> = {
  request: fields<Request>({ part: PART, facilities: nameOf<Places>(), count, reach: optional(real) }),
  async run(request, { dataset, folder, compute }) {
    const reader = new PartReader(folder, dataset, request.part);
    const labels = new Uint32Array(reader.size);
    const distances = new Float64Array(reader.size);
    let done = 0;
    for (const rows of reader.batches()) {
      await compute({ count: rows.positions.length, dimensions: dataset.dimensions }, async (session) => {
        const prepared = await attachRows(session, rows, dataset.metric);
        const { points, geometry } = prepared.cloud;
        const reach = (request.reach ?? Infinity) * (1 + ROUNDING) + geometry.sphere * ROUNDING;
        const { centres, numbers } = facilitiesWithin(folder, request, boxAround(points, reach));
        const nearest = await nearestOfRows(prepared, centres);
        labels.set(pick(numbers, nearest.labels), done);
        distances.set(nearest.distances, done);
      });
      done += rows.positions.length;
    }
    return { starts: reader.starts, labels, distances };
  },
};

interface Box {
  low: Float64Array;
  high: Float64Array;
}

function boxAround({ data, dimensions }: Matrix, margin: number): Box {
  const low = new Float64Array(dimensions).fill(Infinity);
  const high = new Float64Array(dimensions).fill(-Infinity);
  for (let start = 0; start < data.length; start += dimensions) {
    for (let axis = 0; axis < dimensions; axis++) {
      low[axis] = Math.min(low[axis], data[start + axis] - margin);
      high[axis] = Math.max(high[axis], data[start + axis] + margin);
    }
  }
  return { low, high };
}

/** Reads the facilities block by block, so that only those in the box are held. */
function facilitiesWithin(
  folder: WorkFolder,
  { facilities, count }: Request,
  { low, high }: Box,
): { centres: Centres; numbers: Uint32Array } {
  const dimensions = low.length;
  const step = Math.ceil(FACILITIES_AT_ONCE_NUMBERS / dimensions);
  const places: Float64Array[] = [];
  const numbers: Uint32Array[] = [];
  folder.open(facilities, ({ slice }) => {
    for (let first = 0; first < count; first += step) {
      const data = slice('places', first * dimensions, Math.min(count, first + step) * dimensions);
      const block = { data, dimensions };
      const inside: number[] = [];
      for (let row = 0; row < rowCount(block); row++) {
        let axis = 0;
        const start = row * dimensions;
        while (axis < dimensions && data[start + axis] >= low[axis] && data[start + axis] <= high[axis]) axis++;
        if (axis === dimensions) inside.push(row);
      }
      places.push(selectRows(block, inside).data);
      numbers.push(Uint32Array.from(inside, (row) => first + row));
    }
  });
  return { centres: { data: joinArrays(places), dimensions }, numbers: joinArrays(numbers) };
}
