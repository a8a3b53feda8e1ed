// Moves each new facility to a better place for the clients that it has. No client changes its facility.
import { groupByLabel, membersOf, pick, sumOf } from '../../../problem/groups.js';
import { rowOf } from '../../../problem/points.js';
import { AnywhereSpace } from '../../spaces/anywhere.js';
import { Cluster } from './median.js';
import { countOf, type Job, type Plan, priceAt } from './priced-layout.js';

/** A facility at a site tries the sites of this many of its nearest clients. */
const SITES_TRIED = 12;
/** A step that gains less than this share of a cluster's cost is the last. */
const CONVERGED = 1e-9;

/** It changes the plan in place. */
export async function recentre(job: Job, plan: Plan, steps: number): Promise<void> {
  const { space } = job.network;
  const clusters = groupByLabel(plan.labels, countOf(plan));
  const taken = new Set(plan.facilities.sites);
  for (let facility = job.existingCapacities.length; facility < countOf(plan); facility++) {
    await job.session.run.checkpoint();
    const members = membersOf(clusters, facility);
    if (members.length === 0) continue;
    if (space instanceof AnywhereSpace) moveFreely(job, space, plan, facility, members, steps);
    else for (let step = 0; step < steps && moveToSite(job, plan, facility, members, taken); step++);
  }
}

function moveFreely(
  job: Job,
  space: AnywhereSpace,
  plan: Plan,
  facility: number,
  members: Uint32Array,
  steps: number,
): void {
  const { rows, weights } = job.clients;
  const { maxDistance } = job.network.limits;
  const cluster = new Cluster(space.prepared.cloud, pick(rows, members), pick(weights, members), maxDistance);
  const centre = rowOf(plan.facilities.centres, facility);
  let spot = cluster.spotAt(centre, pick(plan.distances, members));
  for (let step = 0, isGaining = true; step < steps && isGaining; step++) {
    const next = cluster.improve(spot);
    isGaining = next.radius <= maxDistance && Math.abs(spot.cost - next.cost) > CONVERGED * spot.cost;
    spot = next;
  }
  centre.set(spot.centre);
  for (let i = 0; i < members.length; i++) plan.distances[members[i]] = spot.distances[i];
}

function moveToSite(job: Job, plan: Plan, facility: number, members: Uint32Array, taken: Set<number>): boolean {
  const { network, clients } = job;
  const { sites, centres } = plan.facilities;
  const rows = pick(clients.rows, members);
  const costAt = (site: number, distances: Float64Array): number => {
    let cost = priceAt(job, site);
    for (let i = 0; i < members.length; i++)
      cost += distances[i] > network.limits.maxDistance ? Infinity : clients.weights[members[i]] * distances[i];
    return cost;
  };
  const nearest = pick(clients.rows, nearestOf(members, plan.distances, SITES_TRIED));
  const candidates = network.claim(network.space.near(nearest), taken);
  for (const site of candidates.sites) taken.delete(site);

  const own = sites[facility];
  const needed = Math.min(sumOf(pick(clients.demands, members)), network.capacityAt(own));
  let least = costAt(own, pick(plan.distances, members)) * (1 - CONVERGED);
  candidates.sites.forEach((site, candidate) => {
    if (network.capacityAt(site) < needed) return;
    const distances = network.ground.measure(rows, candidates, candidate);
    const cost = costAt(site, distances);
    if (!(cost < least)) return;
    least = cost;
    sites[facility] = site;
    rowOf(centres, facility).set(rowOf(candidates.centres, candidate));
    for (let i = 0; i < members.length; i++) plan.distances[members[i]] = distances[i];
  });
  taken.delete(own);
  taken.add(sites[facility]);
  return sites[facility] !== own;
}

/** Up to `count` of the members, those with the least distances. */
export function nearestOf(members: Uint32Array, distances: Float64Array, count: number): Uint32Array {
  if (members.length <= count) return members;
  const bar = pick(distances, members).sort()[count - 1];
  return members.filter((client) => distances[client] <= bar).subarray(0, count);
}
