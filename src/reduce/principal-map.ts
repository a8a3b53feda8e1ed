// The default method's map: a Gaussian map, sharpened towards the data's principal axes on a sample. The products
// of the iteration run in a kernel. Its axes are orthonormal, so a projected distance is a lower bound that can prune.
import type { LinearMap } from '../backend/backend.js';
import type { Session } from '../backend/session.js';
import { rowCount } from '../problem/points.js';
import type { Matrix } from '../problem/types.js';
import { gaussianMatrix } from './gaussian-map.js';
import { orthonormalise } from './principal-axes.js';

const SAMPLES_PER_AXIS = 16;
const LEAST_SAMPLE = 512;
const POWER_STEPS = 2;
const PROBES = 48;
const WIDTHS = [8, 12, 16, 24, 32, 48, 64, 96, 128];
/** The share of the squared distance between neighbours that a map must keep to be worth taking at any width. */
const FAITHFUL = 0.95;
/** A less faithful map is taken only if it drops at least three quarters of the axes. */
const LEAST_REDUCTION = 4;

type Rows = Matrix<Float32Array>;

/**
 * With `exactly` the map has `width` axes. Otherwise it has as few as suffice, at most `width`, or is not worth having.
 */
export function principalMap(
  session: Session,
  points: Matrix,
  width: number,
  exactly: boolean,
): Promise<LinearMap | undefined> {
  return session.cpu.arena.scope(() => findMap(session, points, width, exactly));
}

async function findMap(
  session: Session,
  points: Matrix,
  width: number,
  exactly: boolean,
): Promise<LinearMap | undefined> {
  const { cpu, random, run } = session;
  const { dimensions } = points;
  const { sample, origin, scale } = centredSample(
    session,
    points,
    Math.min(rowCount(points), Math.max(LEAST_SAMPLE, SAMPLES_PER_AXIS * width)),
  );
  const times = async (rows: Rows, axes: Rows): Promise<Rows> => {
    const data = new Float32Array(rowCount(rows) * rowCount(axes));
    await cpu.projectRows(rows, { axes, origin: new Float64Array(rows.dimensions), scale: 1 }, data);
    return { data, dimensions: rowCount(axes) };
  };

  const columns = transpose(sample, cpu.arena.takeLike(sample.data));
  let axes = gaussianMatrix(exactly ? width : Math.min(width, dimensions >> 1), dimensions, random);
  for (let step = 0; step < POWER_STEPS; step++) {
    axes = await times(await times(axes, sample), columns);
    for (let axis = 0; axis < rowCount(axes); axis++) {
      await run.checkpoint();
      orthonormalise(axes, axis, random);
    }
  }
  if (exactly) return { axes, origin, scale };

  const kept = keptShares(sample, await times(sample, axes));
  const chosen =
    WIDTHS.find((candidate) => kept[candidate - 1] >= FAITHFUL) ??
    (LEAST_REDUCTION * width <= dimensions ? width : undefined);
  return chosen === undefined
    ? undefined
    : { axes: { data: axes.data.slice(0, chosen * dimensions), dimensions }, origin, scale };
}

function centredSample(
  { cpu, random }: Session,
  points: Matrix,
  size: number,
): { sample: Rows } & Omit<LinearMap, 'axes'> {
  const { data, dimensions } = points;
  const starts = Array.from(
    { length: size },
    (_, i) => Math.floor(((i + random.uniform()) * rowCount(points)) / size) * dimensions,
  );
  const origin = new Float64Array(dimensions);
  let largest = 0;
  for (const start of starts) {
    for (let axis = 0; axis < dimensions; axis++) {
      origin[axis] += data[start + axis] / size;
      largest = Math.max(largest, Math.abs(data[start + axis] - data[starts[0] + axis]));
    }
  }
  const scale = largest > 0 ? 2 ** -Math.ceil(Math.log2(largest)) : 1;
  const sample = cpu.arena.take(Float32Array, size * dimensions);
  starts.forEach((start, row) => {
    for (let axis = 0; axis < dimensions; axis++)
      sample[row * dimensions + axis] = (data[start + axis] - origin[axis]) * scale;
  });
  return { sample: { data: sample, dimensions }, origin, scale };
}

function transpose(rows: Rows, data: Float32Array): Rows {
  const count = rowCount(rows);
  for (let row = 0, i = 0; row < count; row++)
    for (let axis = 0; axis < rows.dimensions; axis++) data[axis * count + row] = rows.data[i++];
  return { data, dimensions: count };
}

/** For each number of leading axes, the mean share of the squared distance between neighbours that they keep. */
function keptShares(sample: Rows, images: Rows): Float64Array {
  const squares = ({ data, dimensions }: Rows, a: number, b: number, limit = Infinity): number => {
    let sum = 0;
    for (let axis = 0; axis < dimensions && sum < limit; axis++)
      sum += (data[a * dimensions + axis] - data[b * dimensions + axis]) ** 2;
    return sum;
  };
  const count = rowCount(sample);
  const { data, dimensions } = images;
  const shares = new Float64Array(dimensions);
  for (let turn = 0; turn < PROBES; turn++) {
    const probe = Math.floor((turn * count) / PROBES);
    let neighbour = probe;
    for (let other = 0, least = Infinity; other < count; other++) {
      const gap = other === probe ? Infinity : squares(images, probe, other, least);
      if (gap < least) [neighbour, least] = [other, gap];
    }
    const whole = squares(sample, probe, neighbour);
    for (let axis = 0, sum = 0; axis < dimensions; axis++) {
      sum += (data[probe * dimensions + axis] - data[neighbour * dimensions + axis]) ** 2;
      shares[axis] += (whole > 0 ? sum / whole : 1) / PROBES;
    }
  }
  return shares;
}
