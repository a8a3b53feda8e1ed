// The cost is the sum of the points' charges. Level j measures the slice of each charge between half its reach and its
// reach.
import { addToList } from '../problem/groups.js';
import type { Run } from '../problem/run.js';
import { FEW_DIMENSIONS } from './cells.js';
import { chargeBounds, Region } from './charges.js';
import { LEVEL_SHIFT, levelRate, LEVELS } from './layout.js';
import type { Entry, Recovery } from './recovery-table.js';
import type { Shape } from './shape.js';
import type { Slice } from './slice.js';
import { closeSlices, type OpenSlice, scaleToCensus, Tally } from './strata.js';

/**
 * Calibrated against `solve`: the relative error of a charge, and what each dimension beyond the first few adds to it.
 */
const CHARGE_DOUBT = 0.05;
const DIMENSION_DOUBT = { plain: 0.008, mapped: 0.02 };
/** Calibrated: the error that repeated points bring, over the gap between the low and the high charge. */
const GAP_DOUBT = 0.4;
/** A charge is raised by this share to see whether it moves the slice. */
const NUDGE = 0.3;
/** A point that one level records is recorded by all the coarser ones, so their errors add up. */
const NESTING_VARIANCE = 3;
/** Valuing a cell takes a pass over its region, so a crowded region has only this many valued. */
const MOST_VALUED_CELLS = 128;

export interface Recovered {
  regions: Recovery;
  census: Recovery;
  /** The true number of points. */
  count: number;
  shape: Shape;
}

/** The slices of the first `levels` levels. */
export async function levelCosts(recovered: Recovered, levels: number, run: Run): Promise<Slice[]> {
  const { regions, census } = recovered;
  const counted = Array.from({ length: LEVELS }, () => new Tally());
  for (const { key, count } of census.entries) counted[key[0] >> LEVEL_SHIFT].add(count, 1 / census.rate);
  const groups = Array.from({ length: LEVELS }, () => new Map<number, Entry[]>());
  for (const entry of regions.entries) {
    const byRegion = groups[entry.key[1] >> LEVEL_SHIFT];
    addToList(byRegion, entry.key[0], entry);
  }
  const slices: OpenSlice[] = [];
  for (let level = 0; level < levels; level++)
    slices.push(await levelCost(recovered, level, groups[level].values(), counted[level], run));
  return closeSlices(slices);
}

async function levelCost(
  { regions, census, count, shape }: Recovered,
  level: number,
  groups: Iterable<Entry[]>,
  counted: Tally,
  run: Run,
): Promise<OpenSlice> {
  const rate = levelRate(level);
  const full = 2 ** -(level + 1) / rate;
  const paid = (charge: number): number => full * Math.max(0, Math.min(1, 2 * charge - 1));
  const all = new Tally();
  const tallies: Tally[] = [];
  let squares = 0;
  for (const entries of groups) {
    await run.checkpoint();
    const region = new Region(entries, level, shape.stretch);
    const chargeDoubt =
      CHARGE_DOUBT + (region.dimension - FEW_DIMENSIONS) * DIMENSION_DOUBT[shape.mapped ? 'mapped' : 'plain'];
    const tally = new Tally();
    const valued = Math.min(entries.length, MOST_VALUED_CELLS);
    const weight = entries.length / valued / regions.rate;
    // Entries come in the order of their hashes, so the first ones are a fair sample.
    for (const cell of region.cells.slice(0, valued)) {
      const [low, high] = region.charges(cell);
      const cost = cell.count * paid(high);
      const doubt =
        cell.count *
        Math.hypot(
          (chargeDoubt * (paid(high * (1 + NUDGE)) - paid(high))) / NUDGE,
          GAP_DOUBT * (paid(high) - paid(low)),
        );
      for (const target of [tally, all]) target.add(cell.count, weight, cost, doubt);
      squares += weight * cost * paid(high) * cell.copies;
    }
    tallies.push(tally);
  }
  const bounds = (points: number): number[] => chargeBounds(2 * full * points, shape).map(paid);
  const slice = scaleToCensus({
    regions: tallies,
    all,
    regionRate: regions.rate,
    census: counted,
    censusRate: census.rate,
    points: count * rate,
    bounds,
  });
  return { ...slice, variance: slice.variance + NESTING_VARIANCE * squares * (1 - rate) };
}
