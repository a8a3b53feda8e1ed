// A lot is the share of the points that one task of a pass reads.
import { mix32 } from '../../problem/random.js';
import { count, fields, index } from '../work/shape.js';

/** The points are cut into stripes of `stripe` rows, which are dealt out to `of` lots like cards. */
export interface Lot {
  index: number;
  of: number;
  stripe: number;
}

export const LOT = fields<Lot>({ index, of: count, stripe: count });

/** The first point, and the one after the last. */
export type Range = [first: number, end: number];

/** Enough stripes for a lot to resemble the whole, even if the files are sorted. */
const STRIPES_PER_LOT = 256;
/** Shorter reads cost more in calls than in bytes. */
const LEAST_STRIPE_BYTES = 4096;

/** Lots that follow each other, in input order. */
export function consecutiveLots(points: number, mostRows: number): Lot[] {
  const of = Math.ceil(points / mostRows);
  const stripe = Math.ceil(points / of);
  return lotsOf(Math.ceil(points / stripe), stripe);
}

/** Lots that each draw on the whole input. */
export function mixedLots(points: number, mostRows: number, rowBytes: number): Lot[] {
  const of = Math.ceil(points / mostRows);
  const rows = Math.floor(points / of);
  const stripe = Math.ceil(Math.max(rows / STRIPES_PER_LOT, Math.min(rows / 16, LEAST_STRIPE_BYTES / rowBytes)));
  return lotsOf(of, stripe);
}

const lotsOf = (of: number, stripe: number): Lot[] => Array.from({ length: of }, (_, index) => ({ index, of, stripe }));

export function rangesOf({ index, of, stripe }: Lot, points: number): Range[] {
  const ranges: Range[] = [];
  for (let round = 0; round * of * stripe < points; round++) {
    // Each round after the first starts at another lot, so that a pattern in the input cannot fall in step with the
    // deal.
    const first = (round * of + ((index + mix32(round)) % of)) * stripe;
    if (first < points) ranges.push([first, Math.min(points, first + stripe)]);
  }
  return ranges;
}

export const rangesAt = (points: ArrayLike<number>): Range[] => Array.from(points, (point) => [point, point + 1]);

export const rowsIn = (ranges: Range[]): number => ranges.reduce((sum, [first, end]) => sum + end - first, 0);

/** The position among all points of each row of a lot. */
export function pointsOf(ranges: Range[]): Float64Array {
  const points = new Float64Array(rowsIn(ranges));
  let row = 0;
  for (const [first, end] of ranges) for (let point = first; point < end; point++) points[row++] = point;
  return points;
}
