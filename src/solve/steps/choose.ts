// Which search runs.
import type { FiniteEffort, SolveOptions } from '../../problem/types.js';
import { searchAlsoFromPoints } from '../searches/from-points.js';
import { searchParts } from '../searches/parts/index.js';
import type { Search } from '../searches/search.js';
import { searchTable } from '../searches/table/index.js';
import { MOST_SITES } from '../searches/table/lists.js';
import { AnywhereSpace } from '../spaces/anywhere.js';
import type { Layout, Space } from '../spaces/space.js';
import { TableSpace } from '../spaces/table.js';
import type { Goal } from '../../problem/problem.js';
import { BATCHES } from '../searches/batches/parameters.js';
import { searchDense, searchDenseAtSites } from '../searches/dense.js';
import { SiteSpace } from '../spaces/at-sites.js';

/** The most pairs of client and site for the `table` search. */
const MOST_CELLS = {
  /** At 12 bytes each, more would not fit WebAssembly's memory. */
  given: 2.5e8,
  /** Costs that must be measured first: beyond this, `parts` is as good in less time. */
  measured: { fast: 1e4, default: 1e5, best: 4e6 } satisfies Record<FiniteEffort, number>,
  /** A distance function has no coordinates to guide `parts`, so a table pays for longer. */
  asked: 1e6,
  /** With free facilities, where a table only adds a second opinion. */
  free: { fast: 1e3, default: 1e4, best: 1e6 } satisfies Record<FiniteEffort, number>,
};
/** Measuring a pair in this many dimensions takes as long as searching it. */
const DIMENSIONS_PER_CELL = 256;

type PartOptions = Pick<SolveOptions, 'kappa' | 'keepParts' | 'targetDimensions'>;

export type Choice = PartOptions & {
  goal: Goal;
  effort: FiniteEffort;
  start?: Layout;
};

export function chooseSearch(space: Space, choice: Choice): Search {
  const clients = space.weights.length;
  if (space instanceof AnywhereSpace) {
    if (space.prepared.grid && suitsBatches(choice.goal, clients)) return searchDense(space);
    if (!choice.start && clients ** 2 <= MOST_CELLS.free[choice.effort]) return searchAlsoFromPoints(space);
  }
  if (fitsTable(space, choice)) return searchTable;
  // Medians know nothing of the sites' own prices.
  const startsFromMedians = space instanceof SiteSpace && space.prepared.grid && !space.sitePrices && !choice.start;
  return startsFromMedians && suitsBatches(choice.goal, clients) ? searchDenseAtSites(space) : searchParts;
}

export function asksForParts({ kappa, keepParts, targetDimensions }: PartOptions): boolean {
  return kappa !== undefined || keepParts === true || targetDimensions !== undefined;
}

/** As far as the goal can tell. */
export function suitsBatches(goal: Goal | undefined, clients: number): boolean {
  return goal?.kind !== 'count' || goal.count * BATCHES.fewestClients <= clients;
}

function fitsTable(space: Space, choice: Choice): boolean {
  const { siteCount, weights, existing } = space;
  if (!space.view) return true;
  if (siteCount === undefined || siteCount > MOST_SITES) return false;
  const cells = weights.length * (siteCount + existing.sites.length);
  if (space instanceof TableSpace) return weights.length * siteCount <= MOST_CELLS.given;
  if (asksForParts(choice)) return false;
  const { dimensions } = existing.centres;
  if (dimensions === 0) return space.siteCosts !== undefined && weights.length * siteCount <= MOST_CELLS.asked;
  return cells * (1 + dimensions / DIMENSIONS_PER_CELL) <= MOST_CELLS.measured[choice.effort];
}
