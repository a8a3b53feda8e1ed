// The doubling dimension, read off how fast balls grow:
// in dimension D, four times the points lie within 4^(1/D) times the radius.
import type { Distance } from '../decompose/extent.js';
import { lengthBetween } from '../problem/metrics.js';
import { checkFinite, rowCount, toMatrix } from '../problem/points.js';
import { Random } from '../problem/random.js';
import type { Run } from '../problem/run.js';
import { quantile } from '../problem/statistics.js';
import type { Matrix, Points } from '../problem/types.js';

const PROBES = 48;
/** The sample holds about this many coordinates, and at least `LEAST_SAMPLE` points. */
const SAMPLE_COORDINATES = 2 ** 21;
const LEAST_SAMPLE = 4096;
const LARGEST_SAMPLE = 2 ** 15;
/** Smaller balls are too noisy. */
const SMALLEST_BALL = 16;
const GROWTH = 4;
/** The dimension is that of the worst place, but the very worst probe is only the noisiest. */
const QUANTILE = 0.75;

/**
 * Estimates the doubling dimension of a point set: about 2 for a surface, however many coordinates it has.
 * It is 0 for one distinct point and at most log₂ of their number.
 * It reads a fixed sample, so the result is repeatable.
 */
export function doublingDimension(points: Points): number {
  const matrix = toMatrix(points, 'points');
  checkFinite(matrix, 'points');
  const sample = distinctSample(matrix);
  return dimensionFrom(
    Array.from(sample.slice(0, PROBES), (probe) => growthAround(probe, sample, distanceIn(matrix))),
    sample.length,
  );
}

/** `doublingDimension` of checked points, as a call that can be cancelled. */
export function measureDoubling(points: Matrix, run: Run): Promise<number> {
  return measureOn(distinctSample(points), distanceIn(points), run);
}

/** The same for the items below `count` under any metric. */
export function measureMetricDoubling(count: number, distance: Distance, run: Run): Promise<number> {
  return measureOn(Array.from(new Random(0).permutation(count).subarray(0, LEAST_SAMPLE)), distance, run);
}

async function measureOn(sample: number[], distance: Distance, run: Run): Promise<number> {
  const growths: number[][] = [];
  for (const probe of sample.slice(0, PROBES)) {
    await run.checkpoint();
    growths.push(growthAround(probe, sample, distance));
  }
  return dimensionFrom(growths, sample.length);
}

function distanceIn(points: Matrix): Distance {
  return (a, b) => lengthBetween('l2', points, a, points, b);
}

/**
 * Rows in random order. Copies of a point would pass for dimension, and are told by their equal image on a random line.
 */
function distinctSample(points: Matrix): number[] {
  const { data, dimensions } = points;
  const random = new Random(0);
  const line = Float64Array.from({ length: dimensions }, () => random.gaussian());
  const size = Math.min(LARGEST_SAMPLE, Math.max(LEAST_SAMPLE, SAMPLE_COORDINATES / dimensions));
  const rowAt = new Map<number, number>();
  for (const row of random.permutation(rowCount(points))) {
    let image = 0;
    for (let axis = 0; axis < dimensions; axis++) image += line[axis] * (data[row * dimensions + axis] - data[axis]);
    if (rowAt.set(image, row).size >= size) break;
  }
  return [...rowAt.values()];
}

/** The dimension around `probe` at each scale, finest first. */
function growthAround(probe: number, sample: number[], distance: Distance): number[] {
  const radii = Float64Array.from(sample, (row) => distance(probe, row)).sort();
  const growths: number[] = [];
  for (
    let inner = Math.min(SMALLEST_BALL, Math.floor((radii.length - 1) / GROWTH));
    inner > 0 && inner * GROWTH < radii.length;
    inner *= GROWTH
  ) {
    growths.push(radii[inner] > 0 ? Math.log(GROWTH) / Math.log(radii[inner * GROWTH] / radii[inner]) : 0);
  }
  return growths;
}

function dimensionFrom(growths: number[][], distinct: number): number {
  const growthsAt = (scale: number): Float64Array => Float64Array.from(growths, (growth) => growth[scale]);
  const byScale = growths[0].map((_, scale) => quantile(growthsAt(scale), QUANTILE));
  return Math.min(Math.log2(distinct), Math.max(1, ...byScale));
}
