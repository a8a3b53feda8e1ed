// Makes every opening, closing and swap that pays on a sample, by the `table` search's descent over a sparse table.
import { NONE } from '../../backend/backend.js';
import type { Session } from '../../backend/session.js';
import { allItems, itemsWhere, pick, sumOf } from '../../problem/groups.js';
import type { Goal } from '../../problem/problem.js';
import { joinFacilities, selectFacilities } from '../layout/layout.js';
import { descendFrom } from '../searches/table/evolve.js';
import { goalAt, type Table } from '../searches/table/source.js';
import type { Facilities, Layout, Space } from '../spaces/space.js';
import { priceMultipliers, type Sample } from './sample.js';

/** A client lists this many of the open facilities, and cannot lose them all. */
const LISTED_OPEN = 3;
/** Of each tier it lists the offers of about two clusters, within these bounds. */
const LISTED_OFFERS = { least: 7, most: 32 };

/** A change must gain more than `margin`. */
type Choices = Sample & { margin?: number };

export interface Swaps {
  /** The facilities that stay, in their order. */
  kept: Uint32Array;
  added: Facilities;
}

export async function bestSwaps(
  session: Session,
  space: Space,
  goal: Goal,
  layout: Layout,
  sample: Choices,
  search: (session: Session, table: Table, start: Uint32Array) => Promise<ArrayLike<number>> = descendFrom,
): Promise<Swaps> {
  const { closable, clients } = sample;
  const offers = sample.offers.reduce(joinFacilities);
  const isOpen = new Uint8Array(closable.length + offers.sites.length).fill(1, 0, closable.length);
  if (clients.length > 0 && (goal.kind === 'price' ? isOpen : closable).length > 0) {
    const table = await tabulate(space, goal, layout, sample);
    const chosen = await search(session, table, allItems(closable.length));
    isOpen.fill(0);
    for (let i = 0; i < chosen.length; i++) isOpen[chosen[i]] = 1;
  }
  const closed = new Set(closable.filter((_facility, column) => !isOpen[column]));
  const opened = itemsWhere(offers.sites.length, (offer) => isOpen[closable.length + offer] === 1);
  return {
    kept: itemsWhere(layout.count, (facility) => !closed.has(facility)),
    added: selectFacilities(offers, opened),
  };
}

/** The columns are the closable facilities and then the offers. The other facilities are the clients' fallbacks. */
async function tabulate(space: Space, goal: Goal, layout: Layout, sample: Choices): Promise<Table> {
  const { ranker, ceiling } = space;
  const { closable, clients, weights, offers, margin = 0 } = sample;
  const open = await ranker.rank(clients, layout.facilities, { width: LISTED_OPEN, reach: ceiling });
  const columnOf = new Uint32Array(layout.count).fill(NONE);
  closable.forEach((facility, column) => (columnOf[facility] = column));
  const fallbacks = new Float64Array(clients.length).fill(ceiling);
  const { least, most } = LISTED_OFFERS;
  const widths = offers.map(({ sites }) =>
    Math.min(most, Math.max(least, Math.ceil((2 * sites.length) / layout.count) || 0)),
  );
  const width = LISTED_OPEN + sumOf(widths);
  const columns = new Uint32Array(clients.length * width);
  const costs = new Float64Array(columns.length).fill(Infinity);
  open.facilities.forEach((facility, entry) => {
    if (facility === NONE) return;
    const client = Math.floor(entry / open.width);
    const place = client * width + (entry % open.width);
    if (columnOf[facility] === NONE) fallbacks[client] = Math.min(fallbacks[client], open.distances[entry]);
    else [columns[place], costs[place]] = [columnOf[facility], open.distances[entry]];
  });

  let sites = pick(layout.facilities.sites, closable);
  for (const [rank, tier] of offers.entries()) {
    const multipliers = priceMultipliers(space, layout, tier, clients.length);
    const offered = await ranker.rank(clients, tier, { width: widths[rank], reach: ceiling, multipliers });
    const firstPlace = LISTED_OPEN + sumOf(widths.slice(0, rank));
    offered.facilities.forEach((offer, entry) => {
      const place = Math.floor(entry / offered.width) * width + firstPlace + (entry % offered.width);
      if (offer !== NONE) [columns[place], costs[place]] = [sites.length + offer, offered.distances[entry]];
    });
    sites = Uint32Array.from([...sites, ...tier.sites]);
  }
  const { prices, quota } = goalAt(space, goal, sites, layout.count - closable.length);
  return {
    weights,
    fallbacks,
    isSparse: true,
    siteIds: allItems(sites.length),
    row: (client) => ({
      sites: columns.subarray(client * width, (client + 1) * width),
      costs: costs.subarray(client * width, (client + 1) * width),
    }),
    prices: prices.map((price, column) => (column < closable.length ? Math.max(0, price - margin) : price + margin)),
    quota,
  };
}
