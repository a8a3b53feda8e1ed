// The problem as the table search sees it: the sites that may still open, and what each client pays without them.
import { allItems } from '../../../problem/groups.js';
import { costOf, lengthBetween } from '../../../problem/metrics.js';
import type { Goal } from '../../../problem/problem.js';
import type { Run } from '../../../problem/run.js';
import { SiteSpace } from '../../spaces/at-sites.js';
import type { MetricSpace } from '../../spaces/metric.js';
import type { Space } from '../../spaces/space.js';
import { TableSpace } from '../../spaces/table.js';

export interface Row {
  sites: Uint32Array;
  costs: Float64Array;
}

export interface Table {
  weights: Float64Array;
  /** The space's site for each of the table's. */
  siteIds: Uint32Array;
  /** For a unit of weight, at the space's site. Infinity forbids the pair. */
  cost(client: number, siteId: number): number;
  /** Where most pairs are forbidden: the space's sites that the client may use, and its cost at each. */
  listed?(client: number): Row;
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

/** Hands over each client's allowed pairs, with the sites as the table numbers them. The next row overwrites the last. */
export async function pairsOf(run: Run, table: Table, visit: (client: number, row: Row) => void): Promise<void> {
  const { weights, siteIds, cost, listed } = table;
  const sites = new Uint32Array(siteIds.length);
  const costs = new Float64Array(siteIds.length);
  const siteOfId = new Int32Array(1 + (siteIds.at(-1) ?? 0)).fill(-1);
  siteIds.forEach((siteId, site) => (siteOfId[siteId] = site));
  await run.inBlocks(weights.length, listed ? 256 : siteIds.length, (first, end) => {
    for (let client = first; client < end; client++) {
      const given = listed?.(client);
      const ids = given?.sites ?? siteIds;
      let length = 0;
      for (let i = 0; i < ids.length; i++) {
        const value = given ? given.costs[i] : cost(client, ids[i]);
        if (value === Infinity || !(siteOfId[ids[i]] >= 0)) continue;
        sites[length] = siteOfId[ids[i]];
        costs[length++] = value;
      }
      visit(client, { sites: sites.subarray(0, length), costs: costs.subarray(0, length) });
    }
  });
}

export interface Survey {
  /** Whether every solution costs a whole number. */
  whole: boolean;
  /** Whether float32 holds every cost exactly. */
  narrow: boolean;
  /** By client: how many sites it may use. */
  lengths: Uint32Array;
}

export async function survey(run: Run, table: Table): Promise<Survey> {
  const { weights, fallbacks, prices } = table;
  const isWhole = (value: number): boolean => Math.floor(value) === value;
  let whole = [weights, fallbacks, prices].every((values) => values.every(isWhole));
  let narrow = true;
  const lengths = new Uint32Array(weights.length);
  await pairsOf(run, table, (client, { costs }) => {
    lengths[client] = costs.length;
    for (let i = 0; i < costs.length && (whole || narrow); i++) {
      if (!isWhole(costs[i])) whole = false;
      if (Math.fround(costs[i]) !== costs[i]) narrow = false;
    }
  });
  return { whole, narrow, lengths };
}
