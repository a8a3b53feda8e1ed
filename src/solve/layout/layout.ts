import { type NearestRequest, NONE } from '../../backend/backend.js';
import { allItems, itemsWhere, pick, sumOf } from '../../problem/groups.js';
import { selectRows } from '../../problem/points.js';
import type { Assignment } from '../../problem/types.js';
import type { Facilities, Layout, Space } from '../spaces/space.js';

/** Beyond this share of the pairs, a whole pass is quicker than picking out the clients that a change touches. */
export const MOST_TOUCHED = 0.25;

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
  const { length } = space.weights;
  const assignment =
    facilities.sites.length > 0
      ? await space.assign(facilities, request)
      : { labels: new Uint32Array(length).fill(NONE), distances: new Float64Array(length).fill(Infinity) };
  const layout = layoutOf(space, facilities, assignment);
  return keepIdle ? layout : withoutIdle(space, layout, request.accuracy);
}

/** Adds up what the clients of an assignment pay. */
export function layoutOf({ weights, ceiling }: Space, facilities: Facilities, assignment: Assignment): Layout {
  const { labels, distances } = assignment;
  const count = facilities.sites.length;
  const loads = new Float64Array(count);
  for (let client = 0; client < labels.length && count > 0; client++)
    if (weights[client] > 0) loads[labels[client]] += weights[client] * Math.min(ceiling, distances[client]);
  const connectionCost = count > 0 ? sumOf(loads) : ceiling * sumOf(weights);
  return { facilities, count, labels, distances, loads, connectionCost };
}

/** Closes the new facilities that are nearest to no weight. */
export async function withoutIdle(
  space: Space,
  layout: Layout,
  accuracy?: NearestRequest['accuracy'],
): Promise<Layout> {
  const { labels, loads } = layout;
  const serves = Uint8Array.from(loads, (load, facility) => Number(load > 0 || facility < space.existing.sites.length));
  if (!serves.includes(0)) return layout;
  for (let client = 0; client < labels.length; client++) if (space.weights[client] > 0) serves[labels[client]] = 1;
  const kept = allItems(layout.count).filter((facility) => serves[facility]);
  return kept.length < layout.count ? reassign(space, layout, kept, undefined, accuracy) : layout;
}

/**
 * The layout with the facilities `kept`, in that order, and then those `added`. Where they are few, only the clients
 * that lose their facility look at all of them, and the others look at the added ones alone.
 */
export async function reassign(
  space: Space,
  layout: Layout,
  kept: Uint32Array,
  added = selectFacilities(layout.facilities, []),
  accuracy: NearestRequest['accuracy'] = 'exact',
): Promise<Layout> {
  const facilities = joinFacilities(selectFacilities(layout.facilities, kept), added);
  const numbers = new Uint32Array(layout.count).fill(NONE);
  kept.forEach((facility, number) => (numbers[facility] = number));
  const labels = layout.count > 0 ? pick(numbers, layout.labels) : layout.labels;
  const orphans = itemsWhere(labels.length, (client) => labels[client] === NONE);
  const touched = orphans.length / labels.length + added.sites.length / facilities.sites.length;
  if (!(touched <= MOST_TOUCHED && space.withClients))
    return layOut(space, facilities, { accuracy, hints: labels }, true);

  const distances = layout.distances.slice();
  if (added.sites.length > 0) {
    const offered = await space.assign(added, { accuracy });
    for (let client = 0; client < labels.length; client++) {
      if (offered.distances[client] >= distances[client]) continue;
      labels[client] = kept.length + offered.labels[client];
      distances[client] = offered.distances[client];
    }
  }
  if (orphans.length > 0) {
    const found = await space.withClients(orphans, (some) => some.assign(facilities, { accuracy }));
    orphans.forEach((client, orphan) => {
      labels[client] = found.labels[orphan];
      distances[client] = found.distances[orphan];
    });
  }
  return layoutOf(space, facilities, { labels, distances });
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
