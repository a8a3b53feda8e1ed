// Recombination by independent regions. Where two selections differ, a client ties its site in one to its site in
// the other. The sites that are tied together form a region, and each region can be taken from either selection
// whatever the others do.
import { allItems } from '../../../problem/groups.js';
import type { Lists } from './lists.js';
import { type Selection, priced } from './local-search.js';

/** What taking a region from the other selection does to the cost and to the number of sites. */
interface Region {
  root: number;
  change: number;
  growth: number;
}

const OWN = 1;
const OTHER = 2;
const BOTH = OWN | OTHER;

/** `selection` with the regions in which `other` is cheaper. The labels are valid, but need not be the nearest. */
export function recombine(lists: Lists, selection: Selection, other: Selection, keepCount: boolean): Selection {
  const owners = new Uint8Array(lists.siteCount);
  for (const site of selection.sites) owners[site] |= OWN;
  for (const site of other.sites) owners[site] |= OTHER;
  const differs = (site: number): boolean => site >= 0 && owners[site] !== BOTH;

  const parents = allItems(lists.siteCount);
  const rootOf = (site: number): number => {
    while (parents[site] !== site) site = parents[site] = parents[parents[site]];
    return site;
  };
  const ties = selection.labels.map((own, client) => {
    const others = other.labels[client];
    if (differs(own) && differs(others)) parents[rootOf(own)] = rootOf(others);
    return differs(own) ? own : differs(others) ? others : -1;
  });

  const regions = new Map<number, Region>();
  const regionOf = (site: number): Region => {
    const root = rootOf(site);
    if (!regions.has(root)) regions.set(root, { root, change: 0, growth: 0 });
    return regions.get(root)!;
  };
  const sites = [...selection.sites, ...other.sites.filter(differs)];
  for (const site of sites.filter(differs)) {
    const sign = owners[site] === OTHER ? 1 : -1;
    regionOf(site).growth += sign;
    regionOf(site).change += sign * lists.prices[site];
  }
  ties.forEach((site, client) => {
    if (site >= 0) regionOf(site).change += other.pays[client] - selection.pays[client];
  });

  const all = [...regions.values()];
  const gainful = keepCount ? balanced(all) : all.filter(({ change }) => change < 0);
  const taken = new Set(gainful.map(({ root }) => root));
  if (taken.size === 0) return selection;
  const sourceOf = (client: number): Selection =>
    ties[client] >= 0 && taken.has(rootOf(ties[client])) ? other : selection;
  return priced(
    lists,
    Uint32Array.from(sites.filter((site) => owners[site] & (taken.has(rootOf(site)) ? OTHER : OWN))),
    selection.labels.map((_site, client) => sourceOf(client).labels[client]),
    selection.pays.map((_pay, client) => sourceOf(client).pays[client]),
  );
}

/** Regions that save something and keep the count: alone, or in pairs of which one grows as the other shrinks. */
function balanced(regions: Region[]): Region[] {
  const taken = regions.filter(({ growth, change }) => growth === 0 && change < 0);
  const cheapestFirst = regions.filter(({ growth }) => growth !== 0).sort((a, b) => a.change - b.change);
  for (const size of new Set(cheapestFirst.map(({ growth }) => Math.abs(growth)))) {
    const [growing, shrinking] = [size, -size].map((wanted) => cheapestFirst.filter(({ growth }) => growth === wanted));
    for (let i = 0; i < Math.min(growing.length, shrinking.length); i++)
      if (growing[i].change + shrinking[i].change < 0) taken.push(growing[i], shrinking[i]);
  }
  return taken;
}
