// The cells of one recovered region. Lengths are in units of the level's reach.
import { sumOf } from '../problem/groups.js';
import { PRIME } from './field.js';
import { AXES_PER_WORD, CELL_BITS, STEP_BITS } from './layout.js';
import type { Entry } from './recovery-table.js';

const CELL_STEPS = 2 ** STEP_BITS;
/** Up to this many dimensions, one model of a cell's shape serves. */
export const FEW_DIMENSIONS = 3;
const DIMENSION_PROBES = 16;
const PROBE_RADIUS = 1.5;
/** As many angles as this, at `FEW_DIMENSIONS`, are added to those that are measured. */
const PRIOR_ANGLES = 4;

export interface Cell {
  count: number;
  /** How many of its points are copies of a random one of them: unbiased, and exact where all are one point. */
  copies: number;
  centre: Float64Array;
  /** The mean squared distance of its points from the centre. */
  spread: number;
}

/** False where the sums are those of no points: one was added to the cell, and another taken out. */
export function isPossibleCell({ count, sums }: Entry): boolean {
  const axes = sums.length - 2;
  return sums[axes + 1] <= count && sums.subarray(0, axes).every((steps) => steps < count * CELL_STEPS);
}

/** `side` is the region's. */
export function toCell({ count, key, sums }: Entry, side: number): Cell {
  const axes = sums.length - 2;
  const step = side / 2 ** (CELL_BITS + STEP_BITS);
  const centre = new Float64Array(axes);
  const meansFit = count * CELL_STEPS < PRIME;
  let scatter = sums[axes];
  for (let axis = 0; axis < axes; axis++) {
    const cell = (key[1 + Math.floor(axis / AXES_PER_WORD)] >> (CELL_BITS * (axis % AXES_PER_WORD))) % 2 ** CELL_BITS;
    const mean = meansFit ? sums[axis] / count : CELL_STEPS / 2;
    centre[axis] = (cell * CELL_STEPS + mean) * step;
    scatter -= count * mean * mean;
  }
  // The sum of squares may have wrapped around the prime. A scatter is never negative, but for rounding.
  if (scatter < -1) scatter += PRIME * Math.ceil((-1 - scatter) / PRIME);
  const copies = (2 * sums[axes + 1] - count) ** 2 / count;
  return { count, copies, centre, spread: meansFit ? (Math.max(0, scatter) / count) * step * step : 0 };
}

/** In how many directions nearby cells lie, and at least `FEW_DIMENSIONS`. */
export function localDimension(cells: Cell[]): number {
  const centres = cells.map(({ centre }) => centre);
  if (centres[0].length <= FEW_DIMENSIONS) return FEW_DIMENSIONS;
  const cosines = centres
    .slice(0, DIMENSION_PROBES)
    .flatMap((probe) => squaredCosines(centres.filter((centre) => squaredDistance(probe, centre) < PROBE_RADIUS ** 2)));
  return Math.max(FEW_DIMENSIONS, (PRIOR_ANGLES + cosines.length) / (PRIOR_ANGLES / FEW_DIMENSIONS + sumOf(cosines)));
}

/**
 * Between the lines through two pairs of these points, which come in random order. In d dimensions, their mean is 1/d.
 */
export function squaredCosines(points: Float64Array[]): number[] {
  const cosines = points.slice(3).map((d, first) => {
    const [a, b, c] = points.slice(first, first + 3);
    const product = (squaredDistance(a, d) + squaredDistance(b, c) - squaredDistance(a, c) - squaredDistance(b, d)) / 2;
    return (product / squaredDistance(a, b)) * (product / squaredDistance(c, d));
  });
  return cosines.filter(Number.isFinite);
}

export function squaredDistance(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let axis = 0; axis < a.length; axis++) sum += (a[axis] - b[axis]) * (a[axis] - b[axis]);
  return sum;
}
