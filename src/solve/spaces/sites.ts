// What the spaces with sites share.
import { NONE } from '../../backend/backend.js';
import { GEOMETRIES } from '../../problem/metrics.js';
import type { Matrix } from '../../problem/types.js';
import type { Facilities, PartView } from './space.js';

/** The sites of one part: the candidates, and then those that its facilities stand on. */
export interface SiteList {
  /** NONE for an existing facility that stands at no site. */
  siteIds: Uint32Array;
  /** By site: a client of the part that is near it, or NONE. */
  homes: Uint32Array;
  /** By facility: the place of its site in this list. */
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
    if (open[facility] !== NONE) return;
    open[facility] = count;
    siteIds[count++] = site;
  });
  return { siteIds: siteIds.slice(0, count), homes: homes.slice(0, count), open };
}

/** A part without coordinates. `costs` has a row for each site of `list`, and is `scale` times the true costs. */
export function tableView(
  { siteIds, homes, open }: SiteList,
  costs: Matrix,
  scale: number,
  exhaustive = false,
): PartView {
  return {
    geometry: GEOMETRIES.euclidean,
    scale,
    clients: { data: new Float32Array(0), dimensions: 0 },
    positions: new Float64Array(0),
    siteIds,
    sites: { homes, open, places: costs, isTable: true, exhaustive },
  };
}

/** Facilities in a space without coordinates. */
export function bareSites(sites: Uint32Array): Facilities {
  return { sites, centres: { data: new Float64Array(0), dimensions: 0 } };
}
