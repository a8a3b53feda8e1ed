// The descent for facilities that are limited to sites.
// As in FasterPAM, one pass over the clients prices a site against every facility that it could replace.
import { List, NONE } from '../list';
import { blockCount, clientCount, clientIds, lengthScale, measureFromSite, origin, rowRoom } from './clients';
import { aim, target } from './median';
import { dimensions, firstSite, hasTable, nextSite, part, tuning } from './part';
import {
  blockCountOf,
  blocksOf,
  chargeFor,
  distanceIn,
  distancesIn,
  firstKeys,
  rank,
  secondKeys,
  setUnsettled,
  slotCost,
  slotWeight,
  unsettled,
  weighSlot,
  weightsServed,
} from './ranking';
import { fixedSlots, isOpenSite, openAtSite, openSlots, OUTSIDE, SLOTS, slotSites } from './slots';
import { allocate, below, filled, Shortlist, spend, total } from './support';

const CACHE_FLOATS = 1 << 20;

/** 1 for a site that a facility outside the region stands on. */
export let isTaken!: List<u8>;

let cache!: List<f32>;
let cachedRows = 0;
let rowOfSite!: List<i32>;
let siteOfRow!: List<i32>;
let shortlist!: Shortlist;
let here!: List<f32>;
let goal!: List<f64>;
/** The slot that the site last priced would best replace. */
let replaced = NONE;

export function prepareSwaps(): void {
  isTaken = filled<u8>(part.sites.count, 0);

  cache = allocate<f32>(max(CACHE_FLOATS, rowRoom()));
  rowOfSite = filled<i32>(part.sites.count, 0);
  siteOfRow = allocate<i32>(part.sites.count);
  shortlist = new Shortlist();
  here = allocate<f32>(dimensions);
  goal = allocate<f64>(dimensions);
}

export function markTakenSites(): void {
  memory.fill(isTaken.at(0), 0, part.sites.count);
  for (let facility = 0; facility < part.positions.count; facility++) {
    if (part.isOpen[facility]) isTaken[part.facilitySites[facility]] = 1;
  }
}

export function forgetSiteRows(): void {
  cachedRows = 0;
}

export function siteRow(site: i32): List<f32> {
  const length = 4 * blockCount;
  if (rowOfSite[site] >= cachedRows || siteOfRow[rowOfSite[site]] !== site) {
    if ((cachedRows + 1) * length > CACHE_FLOATS) cachedRows = 0;
    rowOfSite[site] = cachedRows;
    siteOfRow[cachedRows] = site;
    measureFromSite(cache.from(cachedRows++ * length), site);
  }
  return cache.from(rowOfSite[site] * length);
}

function isFree(site: i32): bool {
  return !isTaken[site] && !isOpenSite(site);
}

/** A free site at or after the region's client `index`, or NONE. */
export function siteNear(index: i32): i32 {
  if (part.exhaustive) {
    for (let step = 0, start = below(part.sites.count); step < part.sites.count; step++) {
      if (isFree((start + step) % part.sites.count)) return (start + step) % part.sites.count;
    }
    return NONE;
  }
  for (let step = 0; step < clientCount; step++) {
    let chosen = NONE;
    for (
      let seen = 0, site = firstSite[clientIds[(index + step) % clientCount]];
      site !== NONE;
      site = nextSite[site]
    ) {
      if (isFree(site) && below(++seen) === 0) chosen = site;
    }
    spend(3);
    if (chosen !== NONE) return chosen;
  }
  return NONE;
}

/** Makes the swaps that gain more than `tolerance` around the unsettled facilities. Returns whether there were any. */
export function swapSites(tolerance: f64): bool {
  const pending = unsettled & openSlots;
  setUnsettled(0);
  let swapped = false;
  if (part.exhaustive) {
    for (let step = 0, start = below(part.sites.count); step < part.sites.count; step++) {
      const site = (start + step) % part.sites.count;
      if (!isFree(site) || !(gainOf(site) > tolerance)) continue;
      swapIn(site, replaced);
      swapped = true;
    }
    return swapped;
  }
  for (let rest = pending & ~fixedSlots; rest !== 0; rest &= rest - 1)
    swapped = swapAround(ctz(rest), tolerance) || swapped;
  return swapped;
}

function swapAround(slot: i32, tolerance: f64): bool {
  listSites(slot);
  let bestSite = NONE;
  let bestSlot = NONE;
  for (let i = 0; i < shortlist.count; i++) {
    const gain = isOpenSite(shortlist.items[i]) ? 0 : gainOf(shortlist.items[i]);
    if (!(gain > tolerance)) continue;
    tolerance = gain;
    bestSite = shortlist.items[i];
    bestSlot = replaced;
  }
  if (bestSite !== NONE) swapIn(bestSite, bestSlot);
  return bestSite !== NONE;
}

function swapIn(site: i32, slot: i32): void {
  openAtSite(slot, site, siteRow(site));
  setUnsettled(unsettled | (1 << slot));
  rank(true);
}

/**
 * Shortlists the sites among the slot's clients that lie nearest to their median, or without coordinates to the
 * facility.
 * Where prices differ, an offset is weighed against the price as if it stood at right angles to every client's
 * distance.
 */
function listSites(slot: i32): void {
  shortlist.clear(<i32>(hasTable ? tuning.blindTries : tuning.aimedTries));
  if (!hasTable) {
    part.sites.recentre(here, slotSites[slot], origin, lengthScale);
    const step = aim(slot, here) > 0 ? target : here;
    for (let axis = 0; axis < dimensions; axis++) goal[axis] = origin[axis] + step[axis] / lengthScale;
  }
  const blocks = blocksOf(slot);
  if (part.sitePrices.given) weighSlot(slot);
  spend(blockCountOf(slot) * (70 + 2 * dimensions));
  for (let i = 0; i < blockCountOf(slot); i++) {
    for (let index = blocks[i], end = min(index + 4, clientCount); index < end; index++) {
      if ((firstKeys[index] & (SLOTS - 1)) !== slot) continue;
      for (let site = firstSite[clientIds[index]]; site !== NONE; site = nextSite[site]) {
        if (isTaken[site] || site === slotSites[slot]) continue;
        const offset = hasTable ? distanceIn(firstKeys[index]) : part.sites.distance(site, goal) * lengthScale;
        shortlist.offer(
          site,
          part.sitePrices.given
            ? chargeFor(site) + sqrt(slotCost * slotCost + slotWeight * slotWeight * offset * offset)
            : offset,
        );
      }
    }
  }
}

/** What the best swap for this site gains; sets `replaced`. */
function gainOf(site: i32): f64 {
  const row = siteRow(site);
  let savings = f32x4.splat(0);
  let leastLoss = Infinity;
  for (let rest = openSlots | (1 << OUTSIDE); rest !== 0; rest &= rest - 1) {
    const slot = ctz(rest);
    const blocks = blocksOf(slot);
    const count = blockCountOf(slot);
    let detours = f32x4.splat(0);
    for (let i = 0; i < count; i++) {
      const index = blocks[i];
      const keys = v128.load(firstKeys.at(index));
      const served = inline.always(weightsServed(index, keys, i32x4.splat(slot)));
      const offered = distancesIn(v128.load(row.at(index)));
      const paid = i32x4.min_s(distancesIn(keys), offered);
      savings = f32x4.add(savings, f32x4.mul(served, f32x4.sub(distancesIn(keys), paid)));
      detours = f32x4.add(
        detours,
        f32x4.mul(served, f32x4.sub(i32x4.min_s(distancesIn(v128.load(secondKeys.at(index))), offered), paid)),
      );
    }
    spend(4 * count + 20);
    if (slot === OUTSIDE || fixedSlots & (1 << slot)) continue;
    const loss = total(detours) - chargeFor(slotSites[slot]);
    if (loss >= leastLoss) continue;
    leastLoss = loss;
    replaced = slot;
  }
  return total(savings) - leastLoss - chargeFor(site);
}
