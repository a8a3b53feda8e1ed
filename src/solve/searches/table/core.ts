// The core: the few sites that the bound favours. Lists over these alone are short, so walkers move much faster.
import type { Session } from '../../../backend/session.js';
import { allItems, pick } from '../../../problem/groups.js';
import type { Lists } from './lists.js';
import { TABLE } from './parameters.js';
import type { Volume } from './volume.js';
import { type Plan, travel, type Trip } from './walkers.js';

/** It holds the best plan's sites. Undefined where it would save little. */
export function chooseCore(lists: Lists, { shares, profits }: Volume, best: Plan): Uint32Array | undefined {
  const { perFacility, fewestPerFacility, fewest, share, mostBytes } = TABLE.core;
  const room = lists.isSparse ? Infinity : Math.floor(mostBytes / (lists.clientCount * lists.bytesPerEntry));
  if (room < fewestPerFacility * best.sites.length) return undefined;
  const all = allItems(lists.siteCount);
  const core = new Set(best.sites);
  const favoured = all.filter((site) => shares[site] > share).sort((a, b) => shares[b] - shares[a]);
  for (const site of favoured) if (core.size < room) core.add(site);
  const wanted = Math.min(room, Math.max(fewest, perFacility * best.sites.length));
  for (const site of all.sort((a, b) => profits[b] - profits[a])) if (core.size < wanted) core.add(site);
  return 2 * core.size <= lists.siteCount ? Uint32Array.from(core) : undefined;
}

/** As `travel`, for trips that start inside the core and stay there. */
export function travelInCore(
  session: Session,
  lists: Lists,
  core: Uint32Array,
  trips: Trip[],
): ReturnType<typeof travel> {
  const placeOf = new Uint32Array(lists.siteCount);
  core.forEach((site, place) => (placeOf[site] = place));
  return session.cpu.arena.scope(async () => {
    const inside = trips.map((trip) => ({ ...trip, start: pick(placeOf, trip.start) }));
    const { plans, spent } = await travel(session, await lists.narrowTo(core), inside);
    for (const plan of plans) {
      plan.sites = pick(core, plan.sites);
      plan.labels = plan.labels.map((place) => (place < 0 ? place : core[place]));
    }
    return { plans, spent: spent + lists.entryCount };
  });
}
