// A finite list of sites in any space: a pass looks at each one's column.
import { allItems } from '../problem/groups.js';
import { type Column, relieve } from './column.js';
import type { Pace } from './pace.js';
import { scan, type Space } from './scan.js';
import type { Overload, Pass, Sites } from './sites.js';

/** The memory of an empty column, in pairs. */
const COLUMN_OVERHEAD = 32;
/** About what pruning or SIMD leaves of the work of measuring every pair. */
const USUAL_SHARE_OF_WORK = 1 / 32;

export interface SiteList {
  space: Space;
  count: number;
  prices?: Float64Array;
  samples: number[];
  /** How many pairs may be kept between passes. The other columns are measured anew each time. */
  room: number;
}

export function listedSites(
  { space, count, prices, samples, room }: SiteList,
  weights: Float64Array,
  pace: Pace,
): Sites {
  const kept = new Map<number, Column>();
  let keptReach: Float64Array | undefined;
  let missing: ArrayLike<number> = [];
  let free = 0;

  async function enforce({ radii, reach, level }: Pass): Promise<Overload[]> {
    if (reach !== keptReach) {
      kept.clear();
      [keptReach, missing, free] = [reach, allItems(count), room];
    }
    const priceOf = (site: number): number => prices?.[site] ?? level;
    const overloads: Overload[] = [];
    const check = (site: number, column: Column): void => {
      const excess = relieve(column, priceOf(site), weights, radii);
      if (excess > 0) overloads.push({ site, excess });
    };
    for (const [site, column] of kept) {
      check(site, column);
      if (pace.due(column.clients.length)) await pace.pause();
    }
    const left: number[] = [];
    await scan(space, { sites: missing, reach: free > 0 ? reach : radii, priceOf }, pace, (site, column) => {
      check(site, column);
      if (free <= 0) {
        left.push(site);
        return;
      }
      kept.set(site, column);
      free -= column.clients.length + COLUMN_OVERHEAD;
    });
    missing = left;
    return overloads;
  }

  const passSteps =
    'within' in space
      ? space.passSteps
      : count * weights.length * space.effort * (space.between ? USUAL_SHARE_OF_WORK : 1);
  return { space, prices, samples, keepsColumns: true, passSteps, enforce };
}
