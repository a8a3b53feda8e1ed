// The moves that start a trial: open a facility, close one, or take one elsewhere in the region.
import { NONE } from '../list';
import { coordinatesOf, GROUP } from './clients';
import { focus, focusClients, netLoss, runningCosts } from './descent';
import { returnToSphere, target } from './median';
import { dimensions, hasSites, sphere } from './part';
import { firstKeys, setUnsettled, unsettled } from './ranking';
import { regionSize, spareFacilities } from './region';
import { close, fixedSlots, freeSlot, openAtPlace, openAtSite, openSlots, OUTSIDE, placeOf, SLOTS } from './slots';
import { below, spend, uniform } from './support';
import { siteNear, siteRow } from './swap';

/** After a move that only opened: the region's client at which it did. Otherwise NONE. */
export let openedAt = NONE;
/** After a move that only closed: the slot. Otherwise NONE. */
export let closedSlot = NONE;

/** Makes a random move. Returns false when the one drawn is impossible here. */
export function perturb(mayChangeCount: bool): bool {
  spend(200);
  openedAt = NONE;
  closedSlot = NONE;
  const movable = openSlots & ~fixedSlots;
  const inFocus = movable & ((1 << focus) - 1);
  const draw = mayChangeCount ? uniform() : 0.5 + uniform() / 2;
  if (draw < 0.25) {
    openedAt = drawClient();
    return openOneMore(openedAt);
  }
  if (movable === 0) return false;
  if (draw < 0.5) {
    closedSlot = idleAmong(inFocus === 0 ? movable : inFocus);
    close(closedSlot);
    return openSlots !== 0;
  }
  const slot = draw < 0.75 || inFocus === 0 ? idleAmong(movable) : anyOf(inFocus);
  return openNear(slot, drawClient());
}

/** Opens a new facility near the region's client `index`, if there is room for one. */
export function openOneMore(index: i32): bool {
  const slot = freeSlot();
  // Slots past the region's own each need a spare facility of the part.
  return slot !== NONE && slot < regionSize + spareFacilities && openNear(slot, index);
}

function anyOf(slots: i32): i32 {
  for (let skip = below(popcnt(slots)); skip > 0; skip--) slots &= slots - 1;
  return ctz(slots);
}

/** Of two random slots, the one that is missed less. */
function idleAmong(slots: i32): i32 {
  const one = anyOf(slots);
  const other = anyOf(slots);
  return netLoss(one) < netLoss(other) ? one : other;
}

/** A client of the focus, drawn in proportion to what it pays. */
function drawClient(): i32 {
  const drawn = <f32>uniform() * runningCosts[focusClients - 1];
  let index = 0;
  for (let last = focusClients - 1; index < last;) {
    const middle = (index + last) >> 1;
    if (runningCosts[middle] > drawn) last = middle;
    else index = middle + 1;
  }
  return index;
}

function openNear(slot: i32, index: i32): bool {
  if (hasSites) {
    const site = siteNear(index);
    if (site === NONE) return false;
    openAtSite(slot, site, siteRow(site));
  } else {
    // In many dimensions a facility right at a client serves that client alone;
    // a short step towards it splits its cluster.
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
