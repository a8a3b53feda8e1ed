// The cost is the sum of the points' charges. Level j measures the slice of each charge between half its reach and its reach.
import type { Run } from '../problem/run.js';
import { Region } from './charges.js';
import { LEVEL_SHIFT, levelRate, LEVELS } from './layout.js';
import type { Entry, Recovery } from './recovery-table.js';

/** Part of the cost, in units of the price. */
export interface Slice {
  cost: number;
  /** From sampling. */
  variance: number;
  /** The size of an error that more regions would not average away. */
  doubt: number;
}

/** Calibrated: the weight of the high charge against the low one, and the error of that mix over their gap. */
const HIGH_WEIGHT = 0.75;
const GAP_DOUBT = 0.15;
/** Valuing a cell takes a pass over its region, so a crowded region has only this many valued. */
const MOST_VALUED_CELLS = 128;
const STRATA = 24;

/** Totals over the valued cells of a stratum, each weighted by how many cells it stands for. */
class Tally {
  readonly cells = new Float64Array(STRATA);
  readonly costs = new Float64Array(STRATA);
  gap = 0;

  add(stratum: number, cells: number, cost: number): void {
    this.cells[stratum] += cells;
    this.costs[stratum] += cost;
  }
}

/** Cells with like counts pay alike: 1, 2, 3, then two strata to each doubling. */
function stratumOf(count: number): number {
  return Math.min(STRATA - 1, Math.floor(2 * Math.log2(count)));
}

/**
 * Regions are large and few, so their plain sum is noisy. They give only the mean cost of a cell in each stratum;
 * the census, which samples cells one by one, gives the number of cells.
 */
export async function levelCosts(regions: Recovery, census: Recovery, levels: number, stretch: number, copies: number, run: Run): Promise<Slice[]> {
  const counted = Array.from({ length: LEVELS }, () => new Float64Array(STRATA));
  for (const { key, count } of census.entries) counted[key[0] >> LEVEL_SHIFT][stratumOf(count)] += 1 / census.rate;

  const slices: Slice[] = [];
  for (const [level, groups] of groupByRegion(regions.entries).slice(0, levels).entries()) {
    const all = new Tally();
    const tallies: Tally[] = [];
    // What a sampled point pays when its charge fills the slice.
    const full = 2 ** -(level + 1) / levelRate(level);
    let pointVariance = 0;
    for (const entries of groups.values()) {
      await run.checkpoint();
      const region = new Region(entries, level, stretch, copies);
      const tally = new Tally();
      const stride = Math.ceil(entries.length / MOST_VALUED_CELLS);
      for (let index = 0; index < entries.length; index += stride) {
        const { count } = entries[index];
        const weight = stride / regions.rate;
        const [low, high] = region.charges(index).map((charge) => count * full * Math.max(0, Math.min(1, 2 * charge - 1)));
        const cost = low + HIGH_WEIGHT * (high - low);
        for (const target of [tally, all]) target.add(stratumOf(count), weight, weight * cost);
        all.gap += weight * (high - low);
        pointVariance += (weight * cost * cost * Math.min(1, copies / count) * (1 - levelRate(level))) / (regions.rate === 1 ? 1 : Math.max(regions.rate, census.rate));
      }
      if (regions.rate < 1) tallies.push(tally);
    }
    const slice = regions.rate < 1 ? scaleToCensus(all, tallies, counted[level], regions.rate, census.rate, full) : { cost: sum(all.costs), variance: 0, doubt: 0 };
    slices.push({ cost: slice.cost, variance: slice.variance + pointVariance, doubt: slice.doubt + (GAP_DOUBT * all.gap * slice.cost) / (sum(all.costs) || 1) });
    run.report('regions', 0.5 + (level + 1) / (2 * levels));
  }
  return slices;
}

function scaleToCensus(all: Tally, tallies: Tally[], counted: Float64Array, regionRate: number, censusRate: number, full: number): Slice {
  const slice = { cost: 0, variance: 0, doubt: 0 };
  // For a stratum that no other region shows: sparse cells pay in full, and crowded ones leave their charges to finer levels.
  const guess = (stratum: number): number => (2 ** (stratum / 2) * full) / (1 + (2 ** (stratum / 2) * full * 8) ** 3);
  for (const [stratum, cells] of counted.entries()) {
    const mean = all.cells[stratum] > 0 ? all.costs[stratum] / all.cells[stratum] : guess(stratum);
    slice.cost += cells * mean;
    slice.variance += cells * mean * mean * (1 / censusRate - 1);
    if (all.cells[stratum] === 0) slice.doubt += cells * mean * 0.5;
  }
  // The jackknife: how far the estimate moves when one region is left out.
  for (const { cells, costs } of tallies) {
    let move = 0;
    for (let stratum = 0; stratum < STRATA; stratum++) {
      if (cells[stratum] === 0) continue;
      const others = all.cells[stratum] - cells[stratum];
      const without = others > 0.5 ? (all.costs[stratum] - costs[stratum]) / others : guess(stratum);
      move += counted[stratum] * (without - all.costs[stratum] / all.cells[stratum]);
    }
    slice.variance += move * move * (1 - regionRate);
  }
  return slice;
}

function groupByRegion(entries: Entry[]): Map<number, Entry[]>[] {
  const levels = Array.from({ length: LEVELS }, () => new Map<number, Entry[]>());
  for (const entry of entries) {
    const groups = levels[entry.key[1] >> LEVEL_SHIFT];
    if (!groups.get(entry.key[0])?.push(entry)) groups.set(entry.key[0], [entry]);
  }
  return levels;
}

function sum(values: Float64Array): number {
  return values.reduce((total, value) => total + value, 0);
}
