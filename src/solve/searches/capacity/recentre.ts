// Moves each new facility to a better place for the clients that it has. No client changes its facility.
import { groupByLabel, membersOf, pick, sumOf } from '../../../problem/groups.js';
import { rowOf } from '../../../problem/points.js';
import { capacityAt, type Constrained, priceAt } from '../../constraints/constrained.js';
import { Cluster } from './median.js';
import type { PricedLayout } from './priced-layout.js';

/** A facility at a site tries the sites of this many of its nearest clients. */
const SITES_TRIED = 12;
/** A step that gains less than this share of a cluster's cost is the last. */
const CONVERGED = 1e-9;

/** It changes the layout in place. */
export async function recentre(problem: Constrained, layout: PricedLayout, steps: number): Promise<void> {
  const clusters = groupByLabel(layout.labels, layout.count);
  const taken = new Set(layout.facilities.sites);
  for (let facility = problem.existingCount; facility < layout.count; facility++) {
    await problem.session.run.checkpoint();
    const members = membersOf(clusters, facility);
    if (members.length === 0) continue;
    if (problem.sites.count === undefined) moveFreely(problem, layout, facility, members, steps);
    else for (let step = 0; step < steps && moveToSite(problem, layout, facility, members, taken); step++);
  }
}

function moveFreely(
  problem: Constrained,
  layout: PricedLayout,
  facility: number,
  members: Uint32Array,
  steps: number,
): void {
  const { space, rows, weights } = problem;
  const { maxDistance } = problem.constraints;
  const cluster = new Cluster(space.cloud!, pick(rows, members), pick(weights, members), maxDistance);
  const centre = rowOf(layout.facilities.centres, facility);
  let spot = cluster.spotAt(centre, pick(layout.distances, members));
  for (let step = 0, isGaining = true; step < steps && isGaining; step++) {
    const next = cluster.improve(spot);
    isGaining = next.radius <= maxDistance && Math.abs(spot.cost - next.cost) > CONVERGED * spot.cost;
    spot = next;
  }
  centre.set(spot.centre);
  for (let i = 0; i < members.length; i++) layout.distances[members[i]] = spot.distances[i];
}

function moveToSite(
  problem: Constrained,
  layout: PricedLayout,
  facility: number,
  members: Uint32Array,
  taken: Set<number>,
): boolean {
  const { space, weights, demands, constraints } = problem;
  const { sites, centres } = layout.facilities;
  const rows = pick(problem.rows, members);
  const paid = pick(layout.distances, members);
  const costAt = (site: number, distances: Float64Array): number => {
    let cost = priceAt(problem, site);
    for (let i = 0; i < members.length; i++)
      cost += distances[i] > constraints.maxDistance ? Infinity : weights[members[i]] * distances[i];
    return cost;
  };
  const bar = paid.slice().sort()[Math.min(SITES_TRIED, paid.length) - 1];
  const nearest = rows.filter((_row, i) => paid[i] <= bar).subarray(0, SITES_TRIED);
  const candidates = problem.sites.claim(space.near(nearest), taken);
  for (const site of candidates.sites) taken.delete(site);

  const own = sites[facility];
  const needed = Math.min(sumOf(pick(demands, members)), capacityAt(problem, own));
  let least = costAt(own, paid) * (1 - CONVERGED);
  candidates.sites.forEach((site, candidate) => {
    if (capacityAt(problem, site) < needed) return;
    const distances = space.ranker.measure(rows, candidates, candidate);
    const cost = costAt(site, distances);
    if (!(cost < least)) return;
    least = cost;
    sites[facility] = site;
    rowOf(centres, facility).set(rowOf(candidates.centres, candidate));
    for (let i = 0; i < members.length; i++) layout.distances[members[i]] = distances[i];
  });
  taken.delete(own);
  taken.add(sites[facility]);
  return sites[facility] !== own;
}
