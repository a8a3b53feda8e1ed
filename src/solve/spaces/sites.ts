// What the spaces with sites share.
import { NONE } from '../../backend/backend.js';
import type { Facilities } from './space.js';

/** The sites of one part: the candidates, and then those that its facilities stand on. */
export interface SiteList {
  /** NONE for an existing facility that stands at no site. */
  siteIds: Uint32Array;
  homes: Uint32Array;
  open: Uint32Array;
}

/** Parts with up to this many sites try them all for every move. */
export const FEW_SITES = 128;

export function listSites(
  candidates: ArrayLike<number>,
  candidateHomes: ArrayLike<number>,
  openSites: Uint32Array,
): SiteList {
  const facilityAt = new Map<number, number>();
  openSites.forEach((site, facility) => facilityAt.set(site, facility));
  const open = new Uint32Array(openSites.length).fill(NONE);
  const siteIds = new Uint32Array(candidates.length + openSites.length);
  const homes = new Uint32Array(siteIds.length).fill(NONE);
  siteIds.set(candidates);
  homes.set(candidateHomes);
  let count = candidates.length;
  for (let index = 0; index < count; index++) {
    const facility = facilityAt.get(siteIds[index]);
    if (facility !== undefined) open[facility] = index;
  }
  openSites.forEach((site, facility) => {
    if (open[facility] === NONE) siteIds[(open[facility] = count++)] = site;
  });
  return { siteIds: siteIds.slice(0, count), homes: homes.slice(0, count), open };
}

/** Facilities in a space without coordinates. */
export function bareSites(sites: Uint32Array): Facilities {
  return { sites, centres: { data: new Float64Array(0), dimensions: 0 } };
}
