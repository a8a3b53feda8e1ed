// Iterated local search, a region at a time: open, close or move a facility, descend, and keep the result if it is cheaper.
import { List, NONE } from '../list';
import {
  clientCount,
  coordinatesOf,
  GROUP,
  lengthScale,
  prepareClients,
  rowRoom,
  weights,
  weightScale,
} from './clients';
import { moveToMedians, prepareMedian, returnToSphere, target } from './median';
import { dimensions, firstClient, hasSites, nextClient, part, price, sphere, tuning } from './part';
import {
  chargeFor,
  connectionCost,
  cost,
  distanceIn,
  firstKeys,
  lossOf,
  prepareRanking,
  rank,
  restoreRanking,
  saveRanking,
  setUnsettled,
  unsettled,
} from './ranking';
import { clientEnds, loadRegion, neighbours, prepareRegion, regionSize, spareFacilities, storeRegion } from './region';
import {
  close,
  fixedSlots,
  freeSlot,
  keep,
  openAtPlace,
  openAtSite,
  openSlots,
  OUTSIDE,
  placeOf,
  prepareSlots,
  SLOTS,
  slotSites,
  undo,
} from './slots';
import { allocate, below, filled, spend, uniform, work } from './support';
import { prepareSwaps, siteNear, siteRow, swapSites } from './swap';

/** How much each facility has been searched; below 0 for one that comes first. */
let attention!: List<f64>;
let losses!: List<f64>;
let runningCosts!: List<f32>;
/** The slots, counted from the centre, in which trials open and close. */
let focus = 0;
let focusClients = 0;
/** What one facility is worth here: the scale of tolerances and temperatures. */
let stake: f64 = 0;
let keptCost: f64 = 0;
/** The work at which this visit ends. */
let deadline: f64 = 0;

export function prepare(): void {
  prepareClients();
  prepareSlots();
  prepareRanking();
  prepareMedian();
  prepareRegion();
  if (hasSites) prepareSwaps();
  attention = filled<f64>(part.positions.count, 0);
  favourDear();
  losses = allocate<f64>(SLOTS);
  runningCosts = allocate<f32>(rowRoom());
}

/** Searches one region and returns the work spent on the part so far. A trial may lose about `heat` of a facility's worth. */
export function visit(heat: f64, budget: f64): f64 {
  const centre = leastSearched();
  const sureTrials = attention[centre] < 0 || dimensions <= tuning.fewDimensions ? tuning.sureTrials : 0;
  loadRegion(centre, <i32>tuning.regionSize, <i32>tuning.ringSize);
  // A small budget is spread over all regions rather than spent on the first few.
  deadline = min(
    budget,
    work + (budget * clientCount) / part.clients.count / (regionSize === neighbours.count ? 1 : tuning.coverage),
  );
  focus = regionSize === neighbours.count ? regionSize : min(<i32>tuning.focusSize, regionSize);
  for (let slot = 0; slot < regionSize; slot++) attention[neighbours.items[slot]] += slot < focus ? 1 : 0.3;

  rank(hasSites);
  stake = min(price * lengthScale * weightScale, connectionCost / regionSize);
  setUnsettled(openSlots);
  descend(Infinity);
  accept();
  for (let trial = 0; trial < tuning.trials && work < (trial < sureTrials ? budget : deadline); trial++) {
    setUnsettled(0);
    const bar = keptCost - stake * (tuning.tolerance + heat * Math.log(uniform()));
    if (perturb()) {
      rank(hasSites);
      descend(bar);
      if (cost < bar) {
        // Where one facility was badly missed, more often are.
        if (keptCost - cost > stake) trial = -1;
        accept();
        continue;
      }
    }
    undo();
    restoreRanking();
  }
  storeRegion();
  return work;
}

function favourDear(): void {
  let total: f64 = 0;
  let open = 0;
  for (let facility = 0; facility < part.positions.count; facility++) {
    open += part.isOpen[facility];
    for (let client = firstClient[facility]; client !== NONE; client = nextClient[client])
      attention[facility] += part.weights[client] * part.distances[client];
    total += attention[facility];
  }
  for (let facility = 0; facility < part.positions.count; facility++)
    attention[facility] = attention[facility] * open > tuning.dearness * total ? -1 : 0;
}

function leastSearched(): i32 {
  let chosen = NONE;
  let least = Infinity;
  for (let facility = 0; facility < part.positions.count; facility++) {
    if (firstClient[facility] === NONE) continue;
    const score = attention[facility] + uniform();
    if (score >= least) continue;
    least = score;
    chosen = facility;
  }
  return chosen;
}

/** Gives up once the gains are too slow to get under `bar`. */
function descend(bar: f64): void {
  const tolerance = stake * tuning.tolerance + connectionCost * 1e-7;
  for (let step = 0; step < tuning.mostSteps; step++) {
    const before = cost;
    if (!(hasSites ? swapSites(tolerance) : moveToMedians(tolerance))) return;
    if (bar === Infinity && work >= deadline) return;
    if (!(cost < before) || cost - bar > tuning.patience * (before - cost)) return;
  }
}

/** Makes the present state the one that trials start from, less the facilities that do not earn their price. */
function accept(): void {
  for (;;) {
    rank(true);
    const idlest = weighLosses();
    if (idlest === NONE || losses[idlest] >= 0 || popcnt(openSlots) === 1) break;
    close(idlest);
  }
  keep();
  saveRanking();
  keptCost = cost;
  focusClients = clientEnds[focus - 1];
  let running: f32 = 0;
  for (let index = 0; index < focusClients; index++)
    runningCosts[index] = running += weights[index] * distanceIn(firstKeys[index]);
  spend(3 * focusClients + clientCount / 4);
}

/** Notes what closing each facility would cost, net of its price, and returns the slot for which that is least. */
function weighLosses(): i32 {
  let idlest = NONE;
  for (let rest = openSlots & ~fixedSlots; rest !== 0; rest &= rest - 1) {
    const slot = ctz(rest);
    losses[slot] = lossOf(slot) - chargeFor(slotSites[slot]);
    if (idlest === NONE || losses[slot] < losses[idlest]) idlest = slot;
  }
  return idlest;
}

/** Returns false when the move drawn is impossible here. */
function perturb(): bool {
  spend(200);
  const movable = openSlots & ~fixedSlots;
  const inFocus = movable & ((1 << focus) - 1);
  const draw = part.keepCount ? 0.5 + uniform() / 2 : uniform();
  if (draw < 0.25) return roomFor(freeSlot()) && openSomewhere(freeSlot());
  if (movable === 0) return false;
  if (draw < 0.5) {
    close(idleAmong(inFocus === 0 ? movable : inFocus));
    return openSlots !== 0;
  }
  return openSomewhere(draw < 0.75 || inFocus === 0 ? idleAmong(movable) : anyOf(inFocus));
}

/** Slots past the region's own each need a spare facility of the part. */
function roomFor(slot: i32): bool {
  return slot !== NONE && slot < regionSize + spareFacilities;
}

function anyOf(slots: i32): i32 {
  for (let skip = below(popcnt(slots)); skip > 0; skip--) slots &= slots - 1;
  return ctz(slots);
}

function idleAmong(slots: i32): i32 {
  const one = anyOf(slots);
  const other = anyOf(slots);
  return losses[one] < losses[other] ? one : other;
}

/** Puts the slot at a client drawn in proportion to what it pays. */
function openSomewhere(slot: i32): bool {
  const drawn = <f32>uniform() * runningCosts[focusClients - 1];
  let index = 0;
  for (let last = focusClients - 1; index < last;) {
    const middle = (index + last) >> 1;
    if (runningCosts[middle] > drawn) last = middle;
    else index = middle + 1;
  }
  if (hasSites) {
    const site = siteNear(index);
    if (site === NONE) return false;
    openAtSite(slot, site, siteRow(site));
  } else {
    // In many dimensions a facility right at a client serves that client alone; a short step towards it splits its cluster.
    const owner = firstKeys[index] & (SLOTS - 1);
    const heldBack = <f32>(owner === OUTSIDE || uniform() < 0.2 ? 0 : max<f64>(0, 1 - 1.7 / sqrt(<f64>dimensions)));
    for (let axis = 0; axis < dimensions; axis++) {
      const at = coordinatesOf(index)[axis * GROUP];
      target[axis] = heldBack > 0 ? at + heldBack * (placeOf(owner)[axis] - at) : at;
    }
    if (sphere > 0) returnToSphere();
    openAtPlace(slot, target);
  }
  setUnsettled(unsettled | (1 << slot));
  return true;
}
