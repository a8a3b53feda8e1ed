// The problem as the table search sees it: the sites that may still open, and what each client pays without them.
import { allItems } from '../../../problem/groups.js';
import { costOf, lengthBetween } from '../../../problem/metrics.js';
import type { Goal } from '../../../problem/problem.js';
import type { Run } from '../../../problem/run.js';
import { SiteSpace } from '../../spaces/at-sites.js';
import type { MetricSpace } from '../../spaces/metric.js';
import type { Space } from '../../spaces/space.js';
import { TableSpace } from '../../spaces/table.js';

export interface Table {
  weights: Float64Array;
  /** The space's site for each of the table's. */
  siteIds: Uint32Array;
  /** For a unit of weight, at the space's site. Infinity forbids the pair. */
  cost(client: number, siteId: number): number;
  /** By client: the cost at its nearest existing facility, or Infinity. */
  fallbacks: Float64Array;
  /** By site. All 0 with a quota. */
  prices: Float64Array;
  /** How many sites to open. Absent when prices decide. */
  quota?: number;
}

interface Costs extends Pick<Table, 'weights' | 'cost'> {
  toExisting(client: number, facility: number): number;
}

export async function tableOf(run: Run, space: Space, goal: Goal): Promise<Table> {
  const { weights, cost, toExisting } = await costsOf(space);
  const existing = space.existing.sites;
  const taken = new Set(existing);
  const siteIds = allItems(space.siteCount ?? 0).filter((site) => !taken.has(site));
  const fallbacks = new Float64Array(weights.length).fill(Infinity);
  await run.inBlocks(weights.length, 8 * existing.length, (first, end) => {
    for (let client = first; client < end; client++)
      for (let facility = 0; facility < existing.length; facility++)
        fallbacks[client] = Math.min(fallbacks[client], toExisting(client, facility));
  });
  const prices = Float64Array.from(siteIds, (site) =>
    goal.kind === 'price' ? (space.sitePrices?.[site] ?? goal.price) : 0,
  );
  const quota = goal.kind === 'count' ? Math.min(siteIds.length, goal.count - existing.length) : undefined;
  return { weights, siteIds, cost, fallbacks, prices, quota };
}

async function costsOf(space: Space): Promise<Costs> {
  if (space instanceof SiteSpace) return measuredCosts(space);
  const { data, dimensions } = space instanceof TableSpace ? space.costs : await (space as MetricSpace).tabulate();
  const cost: Costs['cost'] = (client, site) => data[client * dimensions + site];
  return {
    weights: space instanceof TableSpace ? space.trueWeights : space.weights,
    cost,
    toExisting: (client, facility) => cost(client, space.existing.sites[facility]),
  };
}

function measuredCosts(space: SiteSpace): Costs {
  const { points, geometry } = space.prepared.cloud;
  const places = space.atSites(allItems(space.siteCount)).centres;
  const existing = space.existing.centres;
  return {
    weights: space.weights,
    cost: (client, site) => costOf(geometry, lengthBetween(geometry.norm, points, client, places, site)),
    toExisting: (client, index) => costOf(geometry, lengthBetween(geometry.norm, points, client, existing, index)),
  };
}

/** Whether every solution costs a whole number, and whether float32 holds every cost exactly. */
export async function precisionOf(run: Run, table: Table): Promise<{ whole: boolean; narrow: boolean }> {
  const { weights, siteIds, cost, fallbacks, prices } = table;
  const isWhole = (value: number): boolean => Math.floor(value) === value;
  let whole = [weights, fallbacks, prices].every((values) => values.every(isWhole));
  let narrow = true;
  await run.inBlocks(weights.length, siteIds.length, (first, end) => {
    for (let client = first; client < end && (whole || narrow); client++) {
      for (let site = 0; site < siteIds.length; site++) {
        const value = cost(client, siteIds[site]);
        if (!isWhole(value)) whole = false;
        if (Math.fround(value) !== value) narrow = false;
      }
    }
  });
  return { whole, narrow };
}
