// Tolls on full facilities, by the method of multipliers. In a pass each client takes the facility that is cheapest
// with its toll, and that toll rises at once with the load. After the pass, a share of the rise stays.
import { NONE } from '../../../backend/backend.js';
import { sumOf } from '../../../problem/groups.js';
import type { Market } from './market.js';
import { CAPACITY } from './parameters.js';

/** Loads come near to the capacities, but may end a little above. */
export async function adjustTolls(market: Market, sweeps: number): Promise<void> {
  const slopes = slopesOf(market);
  for (let sweep = 0; sweep < sweeps; sweep++) if (await pass(market, slopes, CAPACITY.tolls.memory)) return;
}

/** More passes, with ever steeper tolls, until the overload is so small that chains remove it sooner. */
export async function pressTolls(market: Market): Promise<void> {
  const { loads, capacities, job } = market;
  const { memory, press } = CAPACITY.tolls;
  const meanDemand = sumOf(job.clients.demands) / job.clients.demands.length;
  const overload = (): number => sumOf(loads.map((load, facility) => Math.max(0, load - capacities[facility])));
  const slopes = slopesOf(market);
  // Beyond this, one client would move a toll by as much as the margins are.
  const steepest = Math.max(1, job.clients.demands.length / loads.length / press.clientsPerSteepness);
  for (let sweep = 0; sweep < press.sweeps && overload() > press.clientsLeft * meanDemand * loads.length; sweep++) {
    const steepness = Math.min(steepest, press.growth ** sweep);
    await pass(
      market,
      slopes.map((slope) => slope * steepness),
      memory,
    );
  }
}

/** Returns whether nothing is left to change. */
async function pass(market: Market, slopes: Float64Array, memory: number): Promise<boolean> {
  const { job, plan, lists, loads, capacities } = market;
  const { tolls, labels } = plan;
  let moves = 0;
  await job.session.run.inBlocks(labels.length, 2 * lists.width, (first, end) => {
    moves += choose(market, slopes, first, end);
  });
  let isSettled = moves === 0;
  for (let facility = 0; facility < tolls.length; facility++) {
    const rise = memory * slopes[facility] * (loads[facility] - capacities[facility]);
    isSettled &&= tolls[facility] === 0 && rise <= 0;
    tolls[facility] = Math.max(0, tolls[facility] + rise);
  }
  return isSettled;
}

/** Returns how many of the clients moved. */
function choose(market: Market, slopes: Float64Array, first: number, end: number): number {
  const { loads, capacities, penalty } = market;
  const { width, facilities, distances } = market.lists;
  const { tolls, labels } = market.plan;
  const { weights, demands } = market.job.clients;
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
      const toll = tolls[facility] + slopes[facility] * (load - capacities[facility]);
      const cost = weight * distances[entry] + (toll > 0 ? demand * toll : 0);
      if (cost > least || (cost === least && facility !== own && chosen !== NONE)) continue;
      least = cost;
      chosen = entry;
    }
    if ((chosen === NONE ? NONE : facilities[chosen]) === own) continue;
    market.move(client, chosen);
    moves++;
  }
  return moves;
}

/** By client: what it would lose, at the present tolls, by taking its second choice. 0 if it has none. */
export function marginsOf({ job, plan, lists, penalty }: Market): Float64Array {
  const { width, facilities, distances } = lists;
  const { weights, demands } = job.clients;
  const margins = new Float64Array(weights.length);
  for (let client = 0; client < margins.length; client++) {
    let best = weights[client] * penalty;
    let second = Infinity;
    for (let entry = client * width; entry < (client + 1) * width && facilities[entry] !== NONE; entry++) {
      const cost = weights[client] * distances[entry] + demands[client] * plan.tolls[facilities[entry]];
      if (cost < second) second = cost < best ? best : cost;
      if (cost < best) best = cost;
    }
    margins[client] = second < Infinity ? second - best : 0;
  }
  return margins;
}

/** By facility: how much its toll rises with a unit of load. That follows the margins, which differ with the density. */
function slopesOf(market: Market): Float64Array {
  const { job, plan, loads } = market;
  const margins = marginsOf(market);
  const sums = new Float64Array(loads.length);
  for (let client = 0; client < margins.length; client++)
    if (plan.labels[client] !== NONE) sums[plan.labels[client]] += margins[client];
  const meanLoad = sumOf(job.clients.demands) / loads.length || 1;
  const usual = (sumOf(margins) || sumOf(job.clients.weights)) / loads.length / meanLoad;
  return sums.map((sum, facility) => {
    const perUnit = loads[facility] > 0 ? sum / loads[facility] : usual;
    const size = Math.max(Math.min(market.capacities[facility], meanLoad), loads[facility]) || meanLoad;
    return (CAPACITY.tolls.stiffness * Math.max(perUnit, 0.05 * usual, 0.05 * plan.tolls[facility])) / size;
  });
}
