// Improves the region at hand step by step, and keeps the state that trials start from.
import { List, NONE } from '../list';
import { clientCount, lengthScale, rowRoom, weights, weightScale } from './clients';
import { moveToMedians } from './median';
import { hasSites, price, tuning } from './part';
import {
  chargeFor,
  connectionCost,
  cost,
  distanceIn,
  firstKeys,
  lossOf,
  rank,
  restoreRanking,
  saveRanking,
} from './ranking';
import { clientEnds, facilitiesOutside, neighbours, regionSize } from './region';
import { close, fixedSlots, keep, openSlots, SLOTS, slotSites, undo } from './slots';
import { allocate, spend, work } from './support';
import { swapSites } from './swap';

/** The slots, counted from the centre, in which trials open and close, and the number of their clients. */
export let focus = 0;
export let focusClients = 0;
/** What one facility is worth here: the scale of tolerances and temperatures. */
export let stake: f64 = 0;
/** Of the kept state, with and without prices. */
export let keptCost: f64 = 0;
export let keptConnectionCost: f64 = 0;
/** By slot, in the kept state: what its clients would pay more without it, before any other facility moves. */
export let slotLosses!: List<f64>;
/** Running sums of what the clients of the focus pay, to draw one of them by. */
export let runningCosts!: List<f32>;

export function prepareDescent(): void {
  slotLosses = allocate<f64>(SLOTS);
  runningCosts = allocate<f32>(rowRoom());
}

/** Takes the measure of a region that has just been loaded. */
export function enterRegion(): void {
  focus = regionSize === neighbours.count ? regionSize : min(<i32>tuning.focusSize, regionSize);
  focusClients = clientEnds[focus - 1];
  rank(hasSites);
  stake = min(price * lengthScale * weightScale, connectionCost / regionSize);
}

/** The part's open facilities, with the region as it stands. */
export function partCount(): i32 {
  return facilitiesOutside + popcnt(openSlots);
}

/** Stops at a local optimum, at the work `deadline`, or once the gains are too slow to get the cost under `bar`. */
export function descend(bar: f64, deadline: f64): void {
  const tolerance = stake * tuning.tolerance + connectionCost * 1e-7;
  for (let step = 0; step < tuning.mostSteps; step++) {
    const before = cost;
    const moved = hasSites ? swapSites(tolerance) : moveToMedians(tolerance);
    if (!moved || !(cost < before) || work >= deadline) return;
    if (cost - bar > tuning.patience * (before - cost)) return;
  }
}

/** Keeps the present state, less the facilities that do not earn their price, down to `fewest` in the part. */
export function accept(fewest: i32): void {
  for (;;) {
    rank(true);
    const idlest = weighLosses();
    if (idlest === NONE || netLoss(idlest) >= 0 || popcnt(openSlots) === 1 || partCount() <= fewest) break;
    close(idlest);
  }
  keep();
  saveRanking();
  keptCost = cost;
  keptConnectionCost = connectionCost;
  let running: f32 = 0;
  for (let index = 0; index < focusClients; index++) {
    running += weights[index] * distanceIn(firstKeys[index]);
    runningCosts[index] = running;
  }
  spend(3 * focusClients + clientCount / 4);
}

/** Goes back to the kept state. */
export function reject(): void {
  undo();
  restoreRanking();
}

/** What closing the slot would cost, less the price that it would save. */
export function netLoss(slot: i32): f64 {
  return slotLosses[slot] - chargeFor(slotSites[slot]);
}

/** Fills `slotLosses`, and returns the slot that is missed least. */
function weighLosses(): i32 {
  let idlest = NONE;
  for (let rest = openSlots & ~fixedSlots; rest !== 0; rest &= rest - 1) {
    const slot = ctz(rest);
    slotLosses[slot] = lossOf(slot);
    if (idlest === NONE || netLoss(slot) < netLoss(idlest)) idlest = slot;
  }
  return idlest;
}
