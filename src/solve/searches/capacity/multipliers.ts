// Multipliers on full facilities, by the method of multipliers. In a pass each client takes the facility that is cheapest
// with its multiplier, and that multiplier rises at once with the load. After the pass, a share of the rise stays.
import { NONE } from '../../../backend/backend.js';
import { sumOf } from '../../../problem/groups.js';
import type { Assignment } from './assignment.js';
import { CAPACITY } from './parameters.js';

/** Loads come near to the capacities, but may end a little above. */
export async function adjustMultipliers(assignment: Assignment, sweeps: number): Promise<void> {
  const slopes = slopesOf(assignment);
  for (let sweep = 0; sweep < sweeps; sweep++) if (await pass(assignment, slopes, CAPACITY.multipliers.memory)) return;
}

/** More passes, with ever steeper multipliers, until the overload is so small that chains remove it sooner. */
export async function pressMultipliers(assignment: Assignment): Promise<void> {
  const { loads, capacities, job } = assignment;
  const { memory, press } = CAPACITY.multipliers;
  const meanDemand = sumOf(job.clients.demands) / job.clients.demands.length;
  const overload = (): number => sumOf(loads.map((load, facility) => Math.max(0, load - capacities[facility])));
  const slopes = slopesOf(assignment);
  // Beyond this, one client would move a multiplier by as much as the margins are.
  const steepest = Math.max(1, job.clients.demands.length / loads.length / press.clientsPerSteepness);
  for (let sweep = 0; sweep < press.sweeps && overload() > press.clientsLeft * meanDemand * loads.length; sweep++) {
    const steepness = Math.min(steepest, press.growth ** sweep);
    await pass(
      assignment,
      slopes.map((slope) => slope * steepness),
      memory,
    );
  }
}

/** Returns whether nothing is left to change. */
async function pass(assignment: Assignment, slopes: Float64Array, memory: number): Promise<boolean> {
  const { job, plan, lists, loads, capacities } = assignment;
  const { multipliers, labels } = plan;
  let moves = 0;
  await job.session.run.inBlocks(labels.length, 2 * lists.width, (first, end) => {
    moves += choose(assignment, slopes, first, end);
  });
  let isSettled = moves === 0;
  for (let facility = 0; facility < multipliers.length; facility++) {
    const rise = memory * slopes[facility] * (loads[facility] - capacities[facility]);
    isSettled &&= multipliers[facility] === 0 && rise <= 0;
    multipliers[facility] = Math.max(0, multipliers[facility] + rise);
  }
  return isSettled;
}

/** Returns how many of the clients moved. */
function choose(assignment: Assignment, slopes: Float64Array, first: number, end: number): number {
  const { loads, capacities, penalty } = assignment;
  const { width, facilities, distances } = assignment.lists;
  const { multipliers, labels } = assignment.plan;
  const { weights, demands } = assignment.job.clients;
  let moves = 0;
  for (let client = first; client < end; client++) {
    const own = labels[client];
    const weight = weights[client];
    const demand = demands[client];
    let least = weight * penalty;
    let chosen = NONE;
    for (let entry = client * width; entry < (client + 1) * width; entry++) {
      const facility = facilities[entry];
      if (facility === NONE) break;
      const load = loads[facility] + (facility === own ? -0.5 : 0.5) * demand;
      const multiplier = multipliers[facility] + slopes[facility] * (load - capacities[facility]);
      const cost = weight * distances[entry] + (multiplier > 0 ? demand * multiplier : 0);
      if (cost > least || (cost === least && facility !== own && chosen !== NONE)) continue;
      least = cost;
      chosen = entry;
    }
    if ((chosen === NONE ? NONE : facilities[chosen]) === own) continue;
    assignment.move(client, chosen);
    moves++;
  }
  return moves;
}

/** By client: what it would lose, at the present multipliers, by taking its second choice. 0 if it has none. */
export function marginsOf({ job, plan, lists, penalty }: Assignment): Float64Array {
  const { width, facilities, distances } = lists;
  const { weights, demands } = job.clients;
  const margins = new Float64Array(weights.length);
  for (let client = 0; client < margins.length; client++) {
    let best = weights[client] * penalty;
    let second = Infinity;
    for (let entry = client * width; entry < (client + 1) * width && facilities[entry] !== NONE; entry++) {
      const cost = weights[client] * distances[entry] + demands[client] * plan.multipliers[facilities[entry]];
      if (cost < second) second = cost < best ? best : cost;
      if (cost < best) best = cost;
    }
    margins[client] = second < Infinity ? second - best : 0;
  }
  return margins;
}

/** By facility: how much its multiplier rises with a unit of load. That follows the margins, which differ with the density. */
function slopesOf(assignment: Assignment): Float64Array {
  const { job, plan, loads } = assignment;
  const margins = marginsOf(assignment);
  const sums = new Float64Array(loads.length);
  for (let client = 0; client < margins.length; client++)
    if (plan.labels[client] !== NONE) sums[plan.labels[client]] += margins[client];
  const meanLoad = sumOf(job.clients.demands) / loads.length || 1;
  const usual = (sumOf(margins) || sumOf(job.clients.weights)) / loads.length / meanLoad;
  return sums.map((sum, facility) => {
    const perUnit = loads[facility] > 0 ? sum / loads[facility] : usual;
    const size = Math.max(Math.min(assignment.capacities[facility], meanLoad), loads[facility]) || meanLoad;
    return (CAPACITY.multipliers.stiffness * Math.max(perUnit, 0.05 * usual, 0.05 * plan.multipliers[facility])) / size;
  });
}
