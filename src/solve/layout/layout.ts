import { type NearestRequest, NONE } from '../../backend/backend.js';
import { allItems, pick, sumOf } from '../../problem/groups.js';
import { selectRows } from '../../problem/points.js';
import type { Facilities, Layout, Priced, Space } from '../spaces/space.js';

export function selectFacilities({ sites, centres }: Facilities, chosen: ArrayLike<number>): Facilities {
  return { sites: pick(sites, chosen), centres: selectRows(centres, chosen) };
}

export function joinFacilities(first: Facilities, second: Facilities): Facilities {
  const sites = new Uint32Array(first.sites.length + second.sites.length);
  sites.set(first.sites);
  sites.set(second.sites, first.sites.length);
  const data = new Float64Array(first.centres.data.length + second.centres.data.length);
  data.set(first.centres.data);
  data.set(second.centres.data, first.centres.data.length);
  return { sites, centres: { data, dimensions: first.centres.dimensions } };
}

/** Assigns the clients. New facilities that then serve no weight are closed, unless `keepIdle`. */
export async function layOut(
  space: Space,
  facilities: Facilities,
  request: NearestRequest,
  keepIdle = false,
): Promise<Layout> {
  const { labels, distances } = await space.assign(facilities, request);
  const { weights } = space;
  const count = facilities.sites.length;
  const loads = new Float64Array(count);
  const served = new Uint8Array(count).fill(1, 0, keepIdle ? count : space.existing.sites.length);
  for (let client = 0; client < labels.length; client++) {
    if (weights[client] === 0) continue;
    loads[labels[client]] += weights[client] * distances[client];
    served[labels[client]] = 1;
  }
  const layout = { facilities, count, labels, distances, loads, connectionCost: sumOf(loads) };
  return served.includes(0) ? keepOnly(space, layout, served, request.accuracy) : layout;
}

/** Closes the facilities for which `kept` is 0. */
export function keepOnly(
  space: Space,
  layout: Layout,
  kept: Uint8Array,
  accuracy: NearestRequest['accuracy'],
): Promise<Layout> {
  const chosen: number[] = [];
  const renumbered = Uint32Array.from(kept, (keep, facility) => (keep ? chosen.push(facility) - 1 : NONE));
  return layOut(
    space,
    selectFacilities(layout.facilities, chosen),
    { accuracy, hints: pick(renumbered, layout.labels) },
    true,
  );
}

/** What the new facilities of a layout cost to open. */
export function openingCostOf({ existing, sitePrices }: Priced, { facilities, count }: Layout, price: number): number {
  const first = existing.sites.length;
  return sitePrices ? sumOf(pick(sitePrices, facilities.sites.subarray(first))) : price * (count - first);
}

/** For a caller who keeps a layout that it hands to a search, which may overwrite it. */
export function copyOf(layout: Layout): Layout {
  return {
    ...layout,
    facilities: selectFacilities(layout.facilities, allItems(layout.count)),
    labels: layout.labels.slice(),
    distances: layout.distances.slice(),
    loads: layout.loads.slice(),
  };
}
