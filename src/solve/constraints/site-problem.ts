// A network's lists in the form that the Lagrangian bound takes.
import type { SiteProblem } from '../../certify/capacities/lagrangian.js';
import { sumOf } from '../../problem/groups.js';
import type { Goal } from '../../problem/problem.js';
import type { Facilities } from '../spaces/space.js';
import type { Lists } from '../spaces/rankers/ranker.js';
import type { Clients, Network } from './network.js';

export interface Scope {
  network: Network;
  goal: Goal;
  clients: Clients;
  existingCapacities: Float64Array;
}

/** `sites` start with the existing facilities, and `lists` hold the nearest of them. */
export function siteProblemOf(scope: Scope, sites: Facilities, lists: Lists, count: number): SiteProblem {
  const { network, goal, clients, existingCapacities } = scope;
  const { weights, demands } = clients;
  const { width, distances } = lists;
  const isCut = width < sites.sites.length;
  return {
    width,
    sites: lists.facilities,
    costs: distances.map((distance, entry) =>
      distance < Infinity ? weights[Math.floor(entry / width)] * distance : distance,
    ),
    ceilings: weights.map((weight, client) => {
      const ceiling = Math.min(network.limits.penalty, isCut ? distances[(client + 1) * width - 1] : Infinity);
      return ceiling < Infinity ? weight * ceiling : ceiling;
    }),
    demands,
    capacities: network.capacitiesOf(sites, existingCapacities),
    prices: Float64Array.from(sites.sites, (site, index) =>
      goal.kind === 'count' || index < existingCapacities.length ? 0 : (network.sitePrices?.[site] ?? goal.price),
    ),
    count: goal.kind === 'count' ? count : undefined,
    leastCapacity: network.mayLeaveClients ? 0 : sumOf(demands),
  };
}

/** Each client bids what it pays, and a share of all prices by its demand. */
export function firstBids(problem: SiteProblem, paid: Float64Array, cost: number): Float64Array {
  const { demands, ceilings } = problem;
  const connections = sumOf(paid);
  const demand = sumOf(demands);
  const prices = problem.count === undefined ? Math.max(0, cost - connections) : connections / 2;
  return paid.map((amount, client) =>
    Math.min(ceilings[client], amount + prices * (demand > 0 ? demands[client] / demand : 1 / paid.length)),
  );
}
