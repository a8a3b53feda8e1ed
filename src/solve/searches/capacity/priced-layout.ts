// A solution in the making, which may still break the limits, and how two of them compare.
import { NONE } from '../../../backend/backend.js';
import type { Session } from '../../../backend/session.js';
import { allItems, groupByLabel, membersOf, pick, sumOf } from '../../../problem/groups.js';
import type { Goal } from '../../../problem/problem.js';
import type { FiniteEffort } from '../../../problem/types.js';
import type { Clients, Network } from '../../constraints/network.js';
import { selectFacilities } from '../../layout/layout.js';
import { PointSpace } from '../../spaces/points.js';
import type { Facilities } from '../../spaces/space.js';
import { type Budget, CAPACITY } from './parameters.js';

/** What every step of the search works on. */
export interface Job {
  session: Session;
  network: Network;
  goal: Goal;
  effort: FiniteEffort;
  budget: Budget;
  /** The network's, or some of them. None is weightless, so that each prefers a nearer facility. */
  clients: Clients;
  /** For a sample: each of its clients among all. */
  origins?: Uint32Array;
  /** Of the existing facilities, which come first in a plan. */
  existingCapacities: Float64Array;
  /**
   * How far a plan may serve. It is Infinity where only moving free facilities can bring clients within maxDistance,
   * as the search must then know by how much they miss it.
   */
  reach: number;
}

export interface Plan {
  facilities: Facilities;
  /** NONE, at distance Infinity, for a client that is unserved. */
  labels: Uint32Array;
  distances: Float64Array;
  /** By facility: what a unit of demand is charged there, so that a full one attracts no more. */
  multipliers: Float64Array;
}

export interface Score {
  /** Demand above capacities. */
  overload: number;
  /** Clients that must be served but are not, or not within reach. */
  stranded: number;
  /** 0 for a feasible plan, and otherwise the larger the farther it is from one. */
  violation: number;
  cost: number;
}

export const countOf = ({ facilities }: Plan): number => facilities.sites.length;

/** Steps of work for all trials. */
export function workFor({ budget, clients }: Job, facilityCount: number): number {
  const { fullCluster, largeCluster } = CAPACITY.trials;
  const size = clients.rows.length / Math.max(1, facilityCount);
  const counted = (clients.rows.length / Math.max(1, size / fullCluster)) * Math.min(1, largeCluster / size);
  return Math.min(budget.mostWork, Math.max(budget.leastWork, budget.workPerClient * counted));
}

export function capacitiesOf({ network, existingCapacities }: Job, facilities: Facilities): Float64Array {
  return network.capacitiesOf(facilities, existingCapacities);
}

export function loadsOf({ clients: { demands } }: Job, plan: Plan): Float64Array {
  const { labels } = plan;
  const loads = new Float64Array(countOf(plan));
  for (let client = 0; client < labels.length; client++)
    if (labels[client] !== NONE) loads[labels[client]] += demands[client];
  return loads;
}

export function priceAt({ goal, network }: Job, site: number): number {
  return goal.kind === 'price' ? (network.sitePrices?.[site] ?? goal.price) : 0;
}

/** How badly a distance breaks maxDistance, where 1 is as bad as leaving the client out. */
export function overreach(distance: number, maxDistance: number): number {
  return distance <= maxDistance ? 0 : 0.02 + (0.98 * (distance - maxDistance)) / distance;
}

export function scoreOf(job: Job, plan: Plan): Score {
  const { maxDistance, penalty } = job.network.limits;
  const { weights, demands } = job.clients;
  const { labels, distances, facilities } = plan;
  const capacities = capacitiesOf(job, facilities);
  const overload = sumOf(loadsOf(job, plan).map((load, facility) => Math.max(0, load - capacities[facility])));
  let violation = overload && (overload * labels.length) / sumOf(demands);
  let stranded = 0;
  let cost = 0;
  for (const site of facilities.sites.subarray(job.existingCapacities.length)) cost += priceAt(job, site);
  for (let client = 0; client < labels.length; client++) {
    const isServed = labels[client] !== NONE;
    const miss = isServed ? overreach(distances[client], maxDistance) : Number(penalty === Infinity);
    violation += miss;
    if (miss > 0) stranded++;
    else cost += weights[client] * (isServed ? distances[client] : penalty);
  }
  return { overload, stranded, violation, cost };
}

export const isFeasible = (job: Job, plan: Plan): boolean => scoreOf(job, plan).violation === 0;

/** The first, unless the second is nearer to feasible, or as near and cheaper. */
export function better(job: Job, first: Plan, second: Plan): Plan {
  const [a, b] = [first, second].map((plan) => scoreOf(job, plan));
  return (b.violation === a.violation ? b.cost < a.cost : b.violation < a.violation) ? second : first;
}

export function copyPlan(plan: Plan): Plan {
  return {
    facilities: selectFacilities(plan.facilities, allItems(countOf(plan))),
    labels: plan.labels.slice(),
    distances: plan.distances.slice(),
    multipliers: plan.multipliers.slice(),
  };
}

/** Each client at its nearest facility within reach, whatever the capacities. */
export async function nearestPlan({ network, clients, reach }: Job, facilities: Facilities): Promise<Plan> {
  const multipliers = new Float64Array(facilities.sites.length);
  const { space } = network;
  // The space's own search is quicker, but it takes all clients.
  if (space instanceof PointSpace && clients.rows === network.clients.rows && multipliers.length > 0) {
    const nearest = await space.assign(facilities, { accuracy: 'exact' });
    const distances = pick(nearest.distances, clients.rows).map((distance) => (distance > reach ? Infinity : distance));
    const labels = clients.rows.map((row, client) => (distances[client] === Infinity ? NONE : nearest.labels[row]));
    return { facilities, labels, distances, multipliers };
  }
  const lists = await network.ground.rank(clients.rows, facilities, { width: 1, reach });
  return { facilities, labels: lists.facilities, distances: lists.distances, multipliers };
}

/** Keeps these facilities, in this order. The clients of the others go unserved. */
function keepFacilities(plan: Plan, kept: ArrayLike<number>): Plan {
  const numbers = new Uint32Array(countOf(plan)).fill(NONE);
  for (let i = 0; i < kept.length; i++) numbers[kept[i]] = i;
  const labels = plan.labels.map((label) => (label === NONE ? NONE : numbers[label]));
  const distances = plan.distances.map((distance, client) => (labels[client] === NONE ? Infinity : distance));
  return {
    facilities: selectFacilities(plan.facilities, kept),
    labels,
    distances,
    multipliers: pick(plan.multipliers, kept),
  };
}

/** At a price, a new facility without clients closes. */
export function withoutIdle(job: Job, plan: Plan): Plan {
  if (job.goal.kind === 'count') return plan;
  const isKept = new Uint8Array(countOf(plan)).fill(1, 0, job.existingCapacities.length);
  for (const label of plan.labels) if (label !== NONE) isKept[label] = 1;
  const kept = allItems(isKept.length).filter((facility) => isKept[facility]);
  return kept.length < isKept.length ? keepFacilities(plan, kept) : plan;
}

/** Replaces the plan's distances by exact ones. */
export async function remeasure({ session, network, clients }: Job, plan: Plan): Promise<void> {
  const clusters = groupByLabel(plan.labels, countOf(plan));
  for (let facility = 0; facility < countOf(plan); facility++) {
    await session.run.checkpoint();
    const members = membersOf(clusters, facility);
    const distances = network.ground.measure(pick(clients.rows, members), plan.facilities, facility);
    for (let i = 0; i < members.length; i++) plan.distances[members[i]] = distances[i];
  }
}
