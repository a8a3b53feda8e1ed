// The problem as the table search sees it: the sites that may still open, and what each client pays without them.
import { allItems, groupByLabel, pick } from '../../../problem/groups.js';
import { costOf, lengthBetween } from '../../../problem/metrics.js';
import type { Goal } from '../../../problem/problem.js';
import type { Run } from '../../../problem/run.js';
import type { Matrix } from '../../../problem/types.js';
import { SiteSpace } from '../../spaces/at-sites.js';
import type { Row, SiteCosts, Space } from '../../spaces/space.js';

/** `cost` and `listed` speak of the space's sites. */
export interface Table extends SiteCosts {
  /** The space's site for each of the table's. */
  siteIds: Uint32Array;
  /** By client: the cost at its nearest existing facility, or Infinity. */
  fallbacks: Float64Array;
  /** By site. All 0 with a quota. */
  prices: Float64Array;
  /** How many sites to open. Absent when prices decide. */
  quota?: number;
}

export async function tableOf(run: Run, space: Space, goal: Goal): Promise<Table> {
  const costs = space instanceof SiteSpace ? measuredCosts(space) : await space.siteCosts!();
  const existing = space.existing.sites;
  const taken = new Set(existing);
  const siteIds = allItems(space.siteCount ?? 0).filter((site) => !taken.has(site));
  const fallbacks = await fallbacksOf(run, space);
  const prices = Float64Array.from(siteIds, (site) =>
    goal.kind === 'price' ? (space.sitePrices?.[site] ?? goal.price) : 0,
  );
  const quota = goal.kind === 'count' ? Math.min(siteIds.length, goal.count - existing.length) : undefined;
  const table = { ...costs, siteIds, fallbacks, prices, quota };
  return costs.listed ? bySharedSites(table, space) : table;
}

/** Puts the clients that share their cheapest site together, so that a move finds its clients nearby in memory. */
function bySharedSites(table: Table, space: Space): Table {
  const order = groupByLabel(space.near(allItems(table.weights.length)).sites, space.siteCount!).members;
  return {
    ...table,
    weights: pick(table.weights, order),
    fallbacks: pick(table.fallbacks, order),
    cost: (client, site) => table.cost(order[client], site),
    listed: (client) => table.listed!(order[client]),
  };
}

async function fallbacksOf(run: Run, space: Space): Promise<Float64Array> {
  const { existing, weights, forbidden } = space;
  const fallbacks = new Float64Array(weights.length).fill(Infinity);
  if (existing.sites.length === 0) return fallbacks;
  if (!(space instanceof SiteSpace)) {
    const { distances } = await space.assign(existing, { accuracy: 'exact' });
    return distances.map((distance) => (distance === forbidden ? Infinity : distance));
  }
  const cost = measure(space, existing.centres);
  await run.inBlocks(weights.length, 8 * existing.sites.length, (first, end) => {
    for (let client = first; client < end; client++)
      for (let facility = 0; facility < existing.sites.length; facility++)
        fallbacks[client] = Math.min(fallbacks[client], cost(client, facility));
  });
  return fallbacks;
}

function measuredCosts(space: SiteSpace): SiteCosts {
  return { weights: space.weights, cost: measure(space, space.atSites(allItems(space.siteCount)).centres) };
}

function measure(space: SiteSpace, places: Matrix): SiteCosts['cost'] {
  const { points, geometry } = space.prepared.cloud;
  return (client, place) => costOf(geometry, lengthBetween(geometry.norm, points, client, places, place));
}

/**
 * Hands over each client's allowed pairs, with the sites as the table numbers them. The next row overwrites the last.
 */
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

export interface TableFacts {
  /** Whether every solution costs a whole number. */
  whole: boolean;
  /** Whether float32 holds every cost exactly. */
  narrow: boolean;
  /** By client: how many sites it may use. */
  lengths: Uint32Array;
}

export async function scanTable(run: Run, table: Table): Promise<TableFacts> {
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
