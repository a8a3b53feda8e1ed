// The shift and scale that bring the caller's coordinates into the range of float32.
import { rowCount } from '../../problem/points.js';
import type { Run } from '../../problem/run.js';
import { quantile } from '../../problem/statistics.js';
import type { Matrix } from '../../problem/types.js';

/** The map x → scale · (x − origin). */
export interface Frame {
  origin: Float64Array;
  /** A power of two. */
  scale: number;
  /** Whether float32 cannot hold the results, so that each is split into a high and a low part. */
  split: boolean;
}

/** Scaled points stay below this, and centres below FARTHEST. Squares then neither overflow nor vanish. */
export const EXTENT = 2 ** 40;
export const FARTHEST = 2 ** 50;
/** Numbers that the host handles between two checkpoints. */
export const SLICE = 2 ** 18;
const ORIGIN_SAMPLE = 31;

/** The power of two that takes `size` to just under `target`. */
export function scaleFor(size: number, target: number): number {
  return target * 2 ** -Math.max(-900, Math.floor(Math.log2(size)) + 1);
}

/**
 * Differences of float32 numbers need no centring. Other points are centred on a median, which no outlier drags away.
 */
export async function frameOf(points: Matrix, run: Run, largest?: number): Promise<Frame> {
  const split = !(await fitsFloat32(points.data, run));
  const origin = split ? sampleMedian(points) : new Float64Array(points.dimensions);
  const reach = largest === undefined || split ? await reachOf(points, origin, run) : largest;
  return { origin, scale: scaleFor(reach, EXTENT), split };
}

/** The largest coordinate, measured from `origin`. */
export async function reachOf({ data, dimensions }: Matrix, origin: Float64Array, run: Run): Promise<number> {
  const step = dimensions * Math.ceil(SLICE / dimensions);
  let reach = 0;
  for (let start = 0; start < data.length; start += step) {
    reach = Math.max(reach, largestOffset(data.subarray(start, start + step), origin));
    await run.checkpoint();
  }
  return reach;
}

function largestOffset(data: Matrix['data'], origin: Float64Array): number {
  let largest = 0;
  for (let at = 0; at < data.length;) {
    for (let axis = 0; axis < origin.length; axis++) {
      const offset = Math.abs(data[at++] - origin[axis]);
      if (offset > largest) largest = offset;
    }
  }
  return largest;
}

async function fitsFloat32(data: Matrix['data'], run: Run): Promise<boolean> {
  if (data.BYTES_PER_ELEMENT === 4) return true;
  for (let start = 0; start < data.length; start += SLICE) {
    for (let at = start, end = Math.min(data.length, start + SLICE); at < end; at++)
      if (Math.fround(data[at]) !== data[at]) return false;
    await run.checkpoint();
  }
  return true;
}

function sampleMedian(points: Matrix): Float64Array {
  const { data, dimensions } = points;
  const starts = Float64Array.from(
    { length: ORIGIN_SAMPLE },
    (_, i) => dimensions * Math.floor(((i + 0.5) * rowCount(points)) / ORIGIN_SAMPLE),
  );
  const valuesOn = (axis: number): Float64Array => starts.map((start) => data[start + axis]);
  return Float64Array.from({ length: dimensions }, (_, axis) => quantile(valuesOn(axis), 0.5));
}
