// The core: the few sites that the bound favours. Lists over these alone are short, so local searches move much faster.
import type { Session } from '../../../backend/session.js';
import { allItems, pick } from '../../../problem/groups.js';
import type { Relaxation } from './relaxation.js';
import type { Lists } from './lists.js';
import { TABLE } from './parameters.js';
import { type Selection, searchLocally, type SearchRun } from './local-search.js';

/** It holds the best selection's sites. Undefined where it would save little. */
export function chooseCore(
  lists: Lists,
  { volume: { shares }, profits }: Relaxation,
  best: Selection,
): Uint32Array | undefined {
  const { perFacility, fewestPerFacility, share, mostBytes } = TABLE.core;
  const room = lists.isSparse ? Infinity : Math.floor(mostBytes / (lists.clientCount * lists.bytesPerEntry));
  if (room < fewestPerFacility * best.sites.length) return undefined;
  const all = allItems(lists.siteCount);
  const core = new Set(best.sites);
  const favoured = all.filter((site) => shares[site] > share).sort((a, b) => shares[b] - shares[a]);
  for (const site of favoured) if (core.size < room) core.add(site);
  const wanted = Math.min(room, perFacility * best.sites.length);
  for (const site of all.sort((a, b) => profits[b] - profits[a])) if (core.size < wanted) core.add(site);
  return 2 * core.size <= lists.siteCount ? Uint32Array.from(core) : undefined;
}

/** As `searchLocally`, for runs that start inside the core and stay there. */
export function searchInCore(
  session: Session,
  lists: Lists,
  core: Uint32Array,
  runs: SearchRun[],
): ReturnType<typeof searchLocally> {
  const placeOf = new Uint32Array(lists.siteCount);
  core.forEach((site, place) => (placeOf[site] = place));
  return session.cpu.arena.scope(async () => {
    const inside = runs.map((searchRun) => ({ ...searchRun, start: pick(placeOf, searchRun.start) }));
    const { selections, spent } = await searchLocally(session, await lists.narrowTo(core), inside);
    for (const selection of selections) {
      selection.sites = pick(core, selection.sites);
      selection.labels = selection.labels.map((place) => (place < 0 ? place : core[place]));
    }
    return { selections, spent: spent + lists.entryCount };
  });
}
