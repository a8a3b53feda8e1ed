// What the local searches of one generation are asked to do.
import { sumOf } from '../../../problem/groups.js';
import type { Random } from '../../../problem/random.js';
import type { Lists } from './lists.js';
import { TABLE } from './parameters.js';
import type { Selection, SearchRun } from './local-search.js';

export interface Outset {
  random: Random;
  best: Selection;
  quota?: number;
  /** The sites that the runs may use, and each site's share of the relaxation. */
  sites: Uint32Array;
  shares: Float64Array;
  work: number;
}

/** Annealing from two kinds of start in turn: the relaxation rounded at random, and the best selection. */
export function annealingRun(outset: Outset, index: number): SearchRun {
  const { random, best, quota, sites, shares, work } = outset;
  const { coolest, hottest } = TABLE.generation;
  const perFacility = sumOf(best.pays) / best.sites.length || best.cost / best.sites.length;
  const temperature = perFacility * between(random, coolest, hottest);
  const start = index % 2 === 0 ? sites.filter((site) => random.uniform() < shares[site]) : best.sites;
  return { start, quota, work, temperature, seed: random.uint32(), record: best.cost };
}

/**
 * Half of these look for fewer facilities that serve everyone, where the count is free.
 * The others look for cheaper ones.
 */
export function coveringRun({ random, best, quota, work }: Omit<Outset, 'sites' | 'shares'>, index: number): SearchRun {
  const { leastRaise, mostRaise, relief } = TABLE.cover;
  const searchRun = { start: best.sites, quota, work, seed: random.uint32(), record: best.cost };
  const seeksCover = best.unserved > 0 || (quota === undefined && index % 2 === 0);
  const scale = (seeksCover ? best.cost : sumOf(best.pays) || best.cost) / best.pays.length;
  return { ...searchRun, raise: scale * between(random, leastRaise, mostRaise), relief: seeksCover ? 1 : relief };
}

/**
 * The share of the facilities that are the only open site on some needy client's list. Annealing can hardly move these.
 */
export function pinnedShare(lists: Lists, selection: Selection): number {
  const { clientCount, siteCount, lengths, clients } = lists;
  const isOpen = new Uint8Array(siteCount);
  for (const site of selection.sites) isOpen[site] = 1;
  const pinned = new Set<number>();
  for (let client = 0; client < clientCount; client++) {
    let open = 0;
    for (let rank = 0; rank < lengths[client] && open < 2; rank++) open += isOpen[lists.site(client, rank)];
    if (open === 1 && clients.needy[client]) pinned.add(selection.labels[client]);
  }
  return pinned.size / selection.sites.length;
}

/** A number whose logarithm is about uniform. Square roots, unlike powers, are the same on every machine. */
function between(random: Random, least: number, most: number): number {
  for (let halvings = 0; halvings < 6; halvings++) {
    const middle = Math.sqrt(least) * Math.sqrt(most);
    if (random.uniform() < 0.5) most = middle;
    else least = middle;
  }
  return least;
}
