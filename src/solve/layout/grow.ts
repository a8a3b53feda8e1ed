// Opens facilities where clients pay most.
import { NONE } from '../../backend/backend.js';
import { allItems } from '../../problem/groups.js';
import type { Random } from '../../problem/random.js';
import { joinFacilities, layOut, selectFacilities } from './layout.js';
import { sampleBySize } from './sample.js';
import type { Facilities, Layout, Space } from '../spaces/space.js';

/** How many trial facilities `allStandAlone` opens. */
const PROBES = 128;
/** The share of the clients that counts as nearly all. */
const ALONE_SHARE = 0.8;

/** What each client pays beyond the least that it could. */
export function excessOf(
  { weights, floors, ceiling }: Space,
  { distances }: Layout,
  excess: Float64Array = new Float64Array(weights.length),
): Float64Array {
  for (let client = 0; client < excess.length; client++)
    excess[client] =
      weights[client] * Math.max(0, Math.min(ceiling, distances[client]) - (floors ? floors[client] : 0));
  return excess;
}

/** Up to `wanted` facilities near clients that are drawn in proportion to `sizes`, none at a site that `open` holds. */
export function drawFacilities(
  space: Space,
  open: Facilities,
  sizes: Float64Array,
  wanted: number,
  random: Random,
): Facilities {
  const clients: number[] = [];
  sampleBySize(sizes, wanted, random, (client) => clients.push(client));
  const drawn = space.near(Uint32Array.from(clients.slice(0, wanted)));
  if (space.siteCount === undefined) return drawn;
  const taken = new Uint8Array(space.siteCount);
  for (const site of open.sites) if (site !== NONE) taken[site] = 1;
  const fresh: number[] = [];
  drawn.sites.forEach((site, index) => {
    if (!taken[site]) fresh.push(index);
    taken[site] = 1;
  });
  return selectFacilities(drawn, fresh);
}

export function withMore(space: Space, layout: Layout, more: Facilities): Promise<Layout> {
  return layOut(space, joinFacilities(layout.facilities, more), { accuracy: 'close', hints: layout.labels });
}

/** The existing facilities and the space's cover, or else one near a random client. */
export function firstLayout(space: Space, random: Random): Promise<Layout> {
  const { existing, cover, weights } = space;
  const sure = cover ? joinFacilities(existing, cover) : existing;
  return layOut(space, sure.sites.length > 0 ? sure : drawFacilities(space, existing, weights, 1, random), {
    accuracy: 'close',
  });
}

/** Whether nearly every client needs a facility of its own. Batches would take quadratic time to find that out. */
export async function allStandAlone(
  space: Space,
  excess: Float64Array,
  price: number,
  random: Random,
): Promise<boolean> {
  const { weights, existing } = space;
  if (space.floors || space.sitePrices || countNeedy(excess, price) < ALONE_SHARE * weights.length) return false;
  const probes = drawFacilities(space, existing, weights, PROBES, random);
  const { labels, distances } = await space.assign(probes, { accuracy: 'close' });
  let companions = 0;
  for (let client = 0; client < labels.length; client++)
    companions += Number(distances[client] > 0 && weights[client] * distances[client] < price);
  return companions < (1 - ALONE_SHARE) * probes.sites.length;
}

/** Opens a facility at each client that pays more than the price. */
export function withOwnFacilities(space: Space, layout: Layout, excess: Float64Array, price: number): Promise<Layout> {
  const needy = allItems(excess.length).filter((client) => excess[client] > price);
  const hints = layout.labels.slice();
  needy.forEach((client, index) => (hints[client] = layout.count + index));
  return layOut(space, joinFacilities(layout.facilities, space.near(needy)), { accuracy: 'close', hints });
}

/** How many clients pay more than the price. */
export function countNeedy(excess: Float64Array, price: number): number {
  let count = 0;
  for (let client = 0; client < excess.length; client++) if (excess[client] > price) count++;
  return count;
}
