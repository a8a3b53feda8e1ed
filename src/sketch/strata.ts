// Regions are large and few, so their plain sum is noisy. They give only what a point pays in each stratum of cells;
// the census, which samples cells one by one, gives the number of points there.
import { sumOf } from '../problem/groups.js';
import { type Slice, UNSEEN_DRAWS } from './slice.js';

const STRATA = 48;
/** Where the census counts over this many times the points that the regions stand for, the rest may be unlike them. */
const MOST_SHORTFALL = 2;
/** The bounds are loose, so the upper one counts as three standard errors. */
const OPEN_ERROR = 1 / 3;

/** Plain arrays, as tens of thousands of typed ones are slow to make. */
const zeros = (): number[] => new Array<number>(STRATA).fill(0);

/** Totals for each stratum. Cells with like counts pay alike: 1, 2, 3, then two strata to each doubling. */
export class Tally {
  readonly points = zeros();
  readonly squares = zeros();
  readonly costs = zeros();
  readonly doubts = zeros();

  /** Adds a cell of `count` points that stands for `weight` cells. */
  add(count: number, weight: number, cost = 0, doubt = 0): void {
    const stratum = Math.min(STRATA - 1, Math.floor(2 * Math.log2(count)));
    this.points[stratum] += weight * count;
    this.squares[stratum] += weight * count * count;
    this.costs[stratum] += weight * cost;
    this.doubts[stratum] += weight * doubt;
  }
}

export interface LevelSamples {
  /** A tally for each recovered region, and one for them all. */
  regions: Tally[];
  all: Tally;
  regionRate: number;
  census: Tally;
  censusRate: number;
  /** How many points the level is expected to record. */
  points: number;
  /** The least and the most that a point pays in a cell of so many. */
  bounds: (count: number) => number[];
}

export interface OpenSlice extends Slice {
  /** The most that the cells may add of which the samples show little or nothing. */
  open: number;
}

export function scaleToCensus({
  regions,
  all,
  regionRate,
  census,
  censusRate,
  points,
  bounds,
}: LevelSamples): OpenSlice {
  if (regionRate === 1) return { cost: sumOf(all.costs), variance: 0, doubt: sumOf(all.doubts), open: 0 };
  const slice = { cost: 0, variance: 0, doubt: 0, open: 0 };
  const moves = new Float64Array(regions.length);
  const uncounted = points - sumOf(census.points);
  let missed = 0;
  for (const [stratum, counted] of census.points.entries()) {
    const count = counted > 0 ? census.squares[stratum] / counted : 2 ** (stratum / 2);
    const [least, most] = bounds(count);
    // The census may have missed a few cells of any one size.
    missed = Math.max(missed, most * Math.min(uncounted, 2 * UNSEEN_DRAWS * count * (1 / censusRate - 1)));
    const shown = all.points[stratum];
    if (shown === 0) {
      slice.cost += counted * least;
      slice.doubt += (counted * least) / 2;
      slice.open += counted * (most - least);
      continue;
    }
    const mean = all.costs[stratum] / shown;
    slice.cost += counted * mean;
    slice.doubt += (counted * all.doubts[stratum]) / shown;
    slice.variance += census.squares[stratum] * mean * mean * (1 / censusRate - 1);

    // The jackknife: how far the estimate moves when one region is left out.
    let unsure = Math.max(0, counted - MOST_SHORTFALL * shown);
    for (const [index, region] of regions.entries()) {
      const others = shown - region.points[stratum];
      if (others < 0.5) unsure = counted;
      else moves[index] += counted * ((all.costs[stratum] - region.costs[stratum]) / others - mean);
    }
    slice.variance += ((unsure * mean) / 2) ** 2;
    slice.open += unsure * Math.max(0, most - mean);
  }
  slice.open += missed;
  slice.variance += sumOf(moves.map((move) => move * move)) * (1 - regionRate);
  return slice;
}

/**
 * Turns what is open at each level into variance. Whoever pays in one slice pays all of the next, so no slice is more
 * than twice the next.
 */
export function closeSlices(slices: OpenSlice[]): Slice[] {
  const closed: Slice[] = [];
  let ceiling = Infinity;
  for (const { cost, variance, doubt, open } of slices.toReversed()) {
    const rise = Math.min(open, Math.max(0, ceiling - cost));
    closed.unshift({ cost, variance: variance + (rise * OPEN_ERROR) ** 2, doubt });
    ceiling = 2 * (cost + rise);
  }
  return closed;
}
