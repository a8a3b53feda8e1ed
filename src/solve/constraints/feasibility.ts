// Says why a problem with limits has no solution, with the numbers.
import { NONE } from '../../backend/backend.js';
import { UflError } from '../../problem/errors.js';
import { LOAD_ROUNDING } from '../../problem/evaluate.js';
import { allItems, pick, sumOf } from '../../problem/groups.js';
import type { Goal } from '../../problem/problem.js';
import { joinFacilities } from '../layout/layout.js';
import type { Facilities } from '../spaces/space.js';
import type { Network } from './network.js';

/** A number without the digits that rounding made. */
export const plain = (value: number): number => Number(value.toPrecision(9));

export const facilitiesText = (count: number): string => (count === 1 ? '1 facility' : `${count} facilities`);

const infeasible = (message: string): UflError => new UflError('infeasible', message);

/** Refuses the problems whose sums, or single clients, show that they have no solution. */
export async function checkFeasible(network: Network, goal: Goal): Promise<void> {
  const { siteCount, existing } = network;
  const quota = goal.kind === 'count' ? goal.count - existing.sites.length : Infinity;
  const sites = network.freeSites();
  if (goal.kind === 'count' && siteCount !== undefined && quota > sites.length) {
    const places = sites.length + existing.sites.length;
    throw new UflError('invalid-option', `k is ${goal.count}, but there are only ${places} places for a facility.`);
  }
  if (network.mayLeaveClients) return;
  if (network.hasCapacities) checkCapacities(network, sites, quota);
  if (quota === 0) await checkReach(network, existing);
  else if (siteCount !== undefined) await checkReach(network, joinFacilities(existing, network.atSites(sites)));
}

function checkCapacities(network: Network, sites: Uint32Array, quota: number): void {
  const { existingCapacities } = network.limits;
  const { demands } = network.clients;
  // Free facilities never need to outnumber the clients.
  const offered =
    network.siteCount === undefined
      ? new Float64Array(Math.min(quota, demands.length)).fill(network.capacityAt(NONE))
      : Float64Array.from(sites, (site) => network.capacityAt(site)).sort();
  const capacities = Float64Array.from([
    ...existingCapacities,
    ...offered.subarray(Math.max(0, offered.length - quota)),
  ]);

  const largest = capacities.reduce((most, capacity) => Math.max(most, capacity), 0);
  const oversized = demands.findIndex((demand) => demand > largest * (1 + LOAD_ROUNDING));
  if (oversized >= 0)
    throw infeasible(
      `The client of row ${network.inputs[oversized]} has a demand of ${demands[oversized]}, but the largest capacity ` +
        `is ${largest}, and a client is served whole. Split the client, raise a capacity, or give a penalty.`,
    );

  const advice = `Raise ${quota < offered.length || network.siteCount === undefined ? 'k or ' : ''}the capacities, or give a penalty.`;
  const facilities = facilitiesText(capacities.length);
  if (sumOf(demands) > sumOf(capacities) * (1 + LOAD_ROUNDING))
    throw infeasible(
      `The total demand is ${plain(sumOf(demands))}, but ${facilities} can hold at most ` +
        `${plain(sumOf(capacities))}. ${advice}`,
    );
  checkWholeClients(demands, capacities, `${facilities} can hold`, advice);
}

/** Clients of at least some size fit only so many to a facility. */
function checkWholeClients(demands: Float64Array, capacities: Float64Array, subject: string, advice: string): void {
  const sorted = demands.slice().sort().reverse();
  const largest = capacities.reduce((most, capacity) => Math.max(most, capacity), 0) * (1 + LOAD_ROUNDING);
  const counts = [1, 2, 3].map((perFacility) => sorted.findIndex((demand) => (perFacility + 1) * demand <= largest));
  for (const count of [...counts, sorted.length]) {
    if (count <= 0 || sorted[count - 1] === 0) continue;
    const size = sorted[count - 1];
    const places = sumOf(capacities.map((capacity) => Math.floor((capacity * (1 + LOAD_ROUNDING)) / size)));
    if (places < count)
      throw infeasible(
        `${count} clients have a demand of ${size} or more, but ${subject} at most ${places} of them, ` +
          `as a client is served whole. ${advice}`,
      );
  }
}

/** Every client needs a facility within reach that is large enough for it. */
async function checkReach(network: Network, places: Facilities): Promise<void> {
  const { ground, clients, limits, space } = network;
  if (limits.maxDistance === Infinity) return;
  const floors = places.sites.length > network.existing.sites.length ? space.floors : undefined;
  if (!floors && places.sites.length > network.existing.sites.length) return;
  const suspects = allItems(clients.rows.length).filter(
    (client) => !floors || floors[clients.rows[client]] > limits.maxDistance,
  );
  const { distances } = await ground.rank(pick(clients.rows, suspects), places, { width: 1, reach: Infinity });
  const stranded = allItems(suspects.length).filter((i) => distances[i] > limits.maxDistance);
  if (stranded.length === 0) return;
  const worst = stranded.reduce((farthest, i) => (distances[i] > distances[farthest] ? i : farthest));
  const others = stranded.length > 1 ? ` In all, ${stranded.length} clients are out of reach.` : '';
  throw infeasible(
    `The client of row ${network.inputs[suspects[worst]]} is ${plain(distances[worst])} from the nearest place for a ` +
      `facility, but maxDistance is ${limits.maxDistance}.${others} Raise maxDistance, or give a penalty.`,
  );
}
