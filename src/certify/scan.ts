// Finds the columns of many sites without trying every pair:
// nearby sites share one list of the clients that may reach them.
import { allItems } from '../problem/groups.js';
import { type Column, ColumnBuilder } from './column.js';
import type { Pace } from './pace.js';

/** Sites that are measured together. The SIMD kernel has as many lanes. */
export const BATCH = 16;
export const CLIENTS_PER_STEP = 1024;
const PROBES = 24;
/** Lets a distance that was computed in float32 break the triangle inequality by its rounding. */
const TRIANGLE_SLACK = 1 + 1e-6;

/** Costs between some sites and the clients. */
export type Space = MeasuredSpace | ListingSpace;

/** It finds a site's clients by itself. */
export interface ListingSpace {
  /** A guess at the steps of work for the columns of all sites. */
  readonly passSteps: number;
  /**
   * Gives a function that adds to a builder the clients whose cost is below their reach, and returns the steps of work.
   */
  within(reach: Float64Array): Promise<(site: number, builder: ColumnBuilder) => number>;
}

/** It gives the cost of any pair. */
export interface MeasuredSpace {
  /** Roughly the steps of work in one `cost`. */
  readonly effort: number;
  cost(site: number, client: number): number;
  /** The distance between two sites. Absent where the triangle inequality does not hold. */
  between?(site: number, other: number): number;
  /** A faster `measureEach`, which may understate costs a little. */
  measure?: Measure;
}

/** Adds to each site's builder the clients that it reaches, and returns the steps of work. */
export type Measure = (
  sites: Uint32Array,
  clients: Uint32Array,
  reach: Float64Array,
  builders: ColumnBuilder[],
) => number;

export interface ScanRequest {
  sites: ArrayLike<number>;
  /** A column holds the clients whose cost is below their reach. */
  reach: Float64Array;
  /** With this, only the cheapest of several sites in one place needs a visit. */
  priceOf?: (site: number) => number;
}

export async function scan(
  space: Space,
  { sites, reach, priceOf }: ScanRequest,
  pace: Pace,
  visit: (site: number, column: Column) => void,
): Promise<void> {
  if (sites.length === 0) return;
  if ('within' in space) {
    const list = await space.within(reach);
    const builder = new ColumnBuilder();
    for (let i = 0; i < sites.length; i++) {
      if (pace.due(list(sites[i], builder))) await pace.pause();
      visit(sites[i], builder.take());
    }
    return;
  }
  const measure = space.measure ?? measureEach(space);
  const builders = Array.from({ length: BATCH }, () => new ColumnBuilder());
  const pending: { group: Uint32Array; clients: Uint32Array }[] = [
    { group: Uint32Array.from(sites), clients: allItems(reach.length) },
  ];
  for (let next = pending.pop(); next; next = pending.pop()) {
    let { group, clients } = next;
    if (space.between && group.length > 1) {
      const { pivot, radius } = await arrange(group, space.between, space.effort, pace);
      clients = await mayReach(space, pivot, radius, clients, reach, pace);
      if (radius === 0 && priceOf)
        group = Uint32Array.of(group.reduce((best, site) => (priceOf(site) < priceOf(best) ? site : best)));
    }
    if (group.length > BATCH) {
      const half = BATCH * Math.ceil(group.length / (2 * BATCH));
      pending.push({ group: group.subarray(half), clients }, { group: group.subarray(0, half), clients });
      continue;
    }
    for (let first = 0; first < clients.length; first += CLIENTS_PER_STEP) {
      if (pace.due(measure(group, clients.subarray(first, first + CLIENTS_PER_STEP), reach, builders)))
        await pace.pause();
    }
    group.forEach((site, lane) => visit(site, builders[lane].take()));
  }
}

function measureEach({ cost, effort }: MeasuredSpace): Measure {
  return (sites, clients, reach, builders) => {
    for (let i = 0; i < clients.length; i++) {
      const client = clients[i];
      for (let lane = 0; lane < sites.length; lane++) {
        const value = cost(sites[lane], client);
        if (value < reach[client]) builders[lane].push(client, value);
      }
    }
    return sites.length * clients.length * effort;
  };
}

/** Orders `group` along the line between two far members, and gives a ball that holds it. */
async function arrange(
  group: Uint32Array,
  between: (a: number, b: number) => number,
  effort: number,
  pace: Pace,
): Promise<{ pivot: number; radius: number }> {
  const distancesFrom = async (site: number): Promise<Float64Array> => {
    const distances = new Float64Array(group.length);
    for (let i = 0; i < group.length; i++) {
      distances[i] = between(site, group[i]);
      if (pace.due(effort)) await pace.pause();
    }
    return distances;
  };
  const largest = (values: Float64Array): number =>
    values.reduce((best, value, i) => (value > values[best] ? i : best), 0);
  // The parent's order leaves an outlying member at each end.
  const fromOne = await distancesFrom(group[0]);
  const fromOther = await distancesFrom(group[largest(fromOne)]);
  const pivot = group[largest(fromOne.map((distance, i) => -Math.max(distance, fromOther[i])))];
  const fromPivot = await distancesFrom(pivot);
  if (group.length > BATCH) {
    // A numeric sort of packed keys is several times as fast as a sort with a comparator.
    const span = fromOther[0] || 1;
    const keys = fromOne.map(
      (distance, i) => Math.floor((2 + (distance - fromOther[i]) / span) * 2 ** 18) * 2 ** 32 + group[i],
    );
    if (keys.every((key) => key >= 0 && key < 2 ** 53)) keys.sort().forEach((key, i) => (group[i] = key % 2 ** 32));
  }
  return { pivot, radius: fromPivot[largest(fromPivot)] };
}

/** Drops the clients that cannot reach a ball, unless a few probes show that this would not pay. */
async function mayReach(
  space: MeasuredSpace,
  pivot: number,
  radius: number,
  clients: Uint32Array,
  reach: Float64Array,
  pace: Pace,
): Promise<Uint32Array> {
  const isNear = (client: number): boolean => space.cost(pivot, client) <= (reach[client] + radius) * TRIANGLE_SLACK;
  if (clients.length > 8 * PROBES) {
    let near = 0;
    for (let probe = 0; probe < PROBES; probe++)
      near += Number(isNear(clients[Math.floor(((probe + 0.5) * clients.length) / PROBES)]));
    if (near > (space.measure ? 0.5 : 0.8) * PROBES) return clients;
  }
  const kept = new Uint32Array(clients.length);
  let count = 0;
  for (let i = 0; i < clients.length; i++) {
    if (isNear(clients[i])) kept[count++] = clients[i];
    if (pace.due(space.effort)) await pace.pause();
  }
  return kept.subarray(0, count);
}
