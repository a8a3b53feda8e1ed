// Theorem 1.1: the seeded map x → Gx/√m, which does not depend on the data.
import type { LinearMap } from '../backend/backend.js';
import type { Session } from '../backend/session.js';
import { GEOMETRIES, lengthBetween } from '../problem/metrics.js';
import { checkFinite, rowCount, rowOf, selectRows } from '../problem/points.js';
import { Random } from '../problem/random.js';
import type { Run } from '../problem/run.js';
import { quantile } from '../problem/statistics.js';
import type { CallOptions, Matrix } from '../problem/types.js';
import { gaussianMatrix } from './gaussian-map.js';
import { chooseDimensions, type ReductionOptions } from './target-dimensions.js';

const PROBES = 15;
/** Float32 gets a distance wrong by about 1% when it is this share of the distance to the map's origin. */
const RESOLUTION = 2 ** -16;
const UNDERFLOW = 2 ** -100;

/** Options of `project`. */
export interface ProjectOptions extends CallOptions, ReductionOptions {}

/** The images of `points` under the Gaussian map that the seed and the two dimensions fix. */
export async function project(
  session: Session,
  points: Matrix,
  options: ReductionOptions,
): Promise<Matrix<Float64Array>> {
  const { run } = session;
  await checkPoints(run, points);
  const images = await applyGaussianMap(session, points, await chooseDimensions(points, options, run));
  run.report('project', 1);
  return images;
}

export function checkPoints(run: Run, points: Matrix): Promise<void> {
  return run.inBlocks(rowCount(points), points.dimensions, (first, end) => checkFinite(points, 'points', first, end));
}

/** `project` for checked points and a known dimension. */
export async function applyGaussianMap(
  { backend, random, run }: Session,
  points: Matrix,
  dimensions: number,
): Promise<Matrix<Float64Array>> {
  if (dimensions >= points.dimensions) return { data: new Float64Array(points.data), dimensions: points.dimensions };
  const count = rowCount(points);
  const probes = Array.from(new Random(0).permutation(count).subarray(0, PROBES));
  const map = { axes: gaussianMatrix(dimensions, points.dimensions, random), ...(await frameOf(points, probes, run)) };
  const resident = await backend.attach({
    points,
    weights: new Float64Array(count).fill(1),
    geometry: GEOMETRIES.euclidean,
  });
  const centred = new Float32Array(count * dimensions);
  await resident.project(map, centred);

  const images = { data: new Float64Array(centred.length), dimensions };
  const shift = new Float64Array(dimensions);
  multiply(map.axes, map.origin, shift);
  await run.inBlocks(count, dimensions, (first, end) => {
    for (let row = first, i = first * dimensions; row < end; row++) {
      for (let axis = 0; axis < dimensions; axis++, i++) images.data[i] = centred[i] / map.scale + shift[axis];
    }
  });

  // Far from the origin float32 blurs neighbours into one, as in tight clusters far apart.
  // Those rows are redone in float64.
  const spacing = await typicalSpacing(
    points,
    images,
    probes,
    (RESOLUTION * Math.sqrt(points.dimensions)) / map.scale,
    run,
  );
  const zero = { data: new Float32Array(dimensions), dimensions };
  for (let row = 0; row < count; row++) {
    const length = lengthBetween('l2', { data: centred, dimensions }, row, zero, 0);
    if (length > UNDERFLOW && RESOLUTION * length <= spacing * map.scale) continue;
    await run.checkpoint();
    multiply(map.axes, rowOf(points, row), rowOf(images, row));
  }
  return images;
}

/**
 * Centres on the probes' median, which no outlier moves, and scales so that float32 neither overflows nor underflows.
 */
async function frameOf(points: Matrix, probes: number[], run: Run): Promise<Omit<LinearMap, 'axes'>> {
  const { data, dimensions } = points;
  const sample = selectRows(points, probes).data;
  const valuesOn = (axis: number): Float64Array =>
    Float64Array.from(probes, (_, row) => sample[row * dimensions + axis]);
  const origin = Float64Array.from({ length: dimensions }, (_, axis) => quantile(valuesOn(axis), 0.5));
  let largest = 2 ** -1000;
  await run.inBlocks(rowCount(points), points.dimensions, (first, end) => {
    let most = largest;
    for (let row = first, i = first * dimensions; row < end; row++) {
      for (let axis = 0; axis < dimensions; axis++, i++) most = Math.max(most, Math.abs(data[i] - origin[axis]));
    }
    largest = most;
  });
  return { origin, scale: largest > 2 ** -1000 ? 2 ** -Math.ceil(Math.log2(largest)) : 1 };
}

function multiply({ data, dimensions }: Matrix, vector: Matrix['data'], target: Float64Array): void {
  for (let row = 0, i = 0; row < target.length; row++) {
    let sum = 0;
    for (let axis = 0; axis < dimensions; axis++) sum += data[i++] * vector[axis];
    target[row] = sum;
  }
}

/** The median distance from a probe to the nearest other place, or `limit` if that is less. */
async function typicalSpacing(
  points: Matrix,
  { data, dimensions }: Matrix,
  probes: number[],
  limit: number,
  run: Run,
): Promise<number> {
  const spacings = new Float64Array(probes.length).fill(limit);
  for (const [index, probe] of probes.entries()) {
    await run.inBlocks(rowCount(points), points.dimensions, (first, end) => {
      for (let row = first; row < end; row++) {
        if (Math.abs(data[row * dimensions] - data[probe * dimensions]) > limit) continue;
        const length = lengthBetween('l2', points, probe, points, row);
        if (length > 0) spacings[index] = Math.min(spacings[index], length);
      }
    });
  }
  return quantile(spacings, 0.5);
}
