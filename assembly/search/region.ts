// A region is a few neighbouring facilities with their clients, small enough to stay in the cache through many trials.
// The facilities around it stand still and offer each client one fallback distance, which is at most the ceiling.
import { List, NONE } from '../list';
import {
  addClient,
  blockCount,
  clearClients,
  clientCount,
  clientIds,
  lengthScale,
  measureFromFacility,
  origin,
  padClients,
  rowRoom,
} from './clients';
import {
  ceiling,
  dimensions,
  distanceTo,
  firstClient,
  hasSites,
  hasTable,
  link,
  nextClient,
  part,
  price,
  tuning,
} from './part';
import { distanceIn, firstKeys } from './ranking';
import {
  clearSlots,
  movedSlots,
  openAtPlace,
  openAtSite,
  openSlots,
  OUTSIDE,
  placeOf,
  rowOf,
  SLOTS,
  slotSites,
  startFromHere,
  tagRow,
} from './slots';
import { allocate, below, Shortlist, spend } from './support';
import { forgetSiteRows, isTaken, siteRow } from './swap';

const NO_FALLBACK: f32 = 1e30;

/** The region's facilities by slot, then those around it. */
export let neighbours!: Shortlist;
export let regionSize = 0;
/** The number of clients up to and including each slot's. */
export let clientEnds!: List<i32>;
/** How many more facilities the part's arrays can hold. */
export let spareFacilities = 0;
/** The part's open facilities that are not in the region. */
export let facilitiesOutside = 0;
/** The part's facility in each slot, once the region is stored. */
export let slotFacilities!: List<i32>;

let fallbacks!: List<i32>;
let fallbackDistances!: List<f32>;
let distances!: List<f32>;
let place!: List<f32>;

export function prepareRegion(): void {
  neighbours = new Shortlist();
  clientEnds = allocate<i32>(SLOTS);
  slotFacilities = allocate<i32>(SLOTS);
  fallbacks = allocate<i32>(rowRoom());
  fallbackDistances = allocate<f32>(rowRoom());
  distances = allocate<f32>(rowRoom());
  place = allocate<f32>(dimensions);
}

/**
 * Loads the facilities around `centre`, which must have a client, and a ring of more as fallbacks. They are the nearest
 * to the client `anchor`, or with NONE to a random client of `centre`.
 */
export function loadRegion(centre: i32, anchor: i32): void {
  const size = <i32>tuning.regionSize;
  const drawsAnchor = anchor === NONE;
  let weight: f64 = 0;
  let radius: f64 = 0;
  let served = NONE;
  for (let seen = 0, client = firstClient[centre]; client !== NONE; client = nextClient[client]) {
    const isServed = part.distances[client] < ceiling;
    if (isServed) served = client;
    if (drawsAnchor && (isServed ? below(++seen) === 0 : seen === 0)) anchor = client;
    weight += part.weights[client];
    radius = max(radius, part.distances[client]);
  }
  findNeighbours(centre, anchor, size + <i32>tuning.ringSize);
  const limit = hasTable ? Infinity : tuning.farthest * (radius + price / weight);
  regionSize = 1;
  while (regionSize < min(size, neighbours.count) && neighbours.keys[regionSize] <= limit) regionSize++;

  facilitiesOutside = part.positions.count - spareFacilities - regionSize;

  // An unserved client may lie so far off that float32 could not span both it and the others.
  if (part.distances[anchor] >= ceiling && served !== NONE) anchor = served;
  clearClients(anchor, radius + max<f64>(0, neighbours.keys[regionSize - 1]), weight);
  for (let slot = 0; slot < regionSize; slot++) {
    for (let client = firstClient[neighbours.items[slot]]; client !== NONE; client = nextClient[client])
      addClient(client);
    clientEnds[slot] = clientCount;
  }
  padClients();
  loadSlots();
  loadFallbacks();
}

function findNeighbours(centre: i32, anchor: i32, count: i32): void {
  neighbours.clear(count);
  spareFacilities = 0;
  for (let facility = 0; facility < part.positions.count; facility++) {
    if (part.isOpen[facility]) neighbours.offer(facility, facility === centre ? -1 : distanceTo(anchor, facility));
    else spareFacilities++;
  }
  spend((part.positions.count - spareFacilities) * (30 + dimensions) + 3 * part.positions.count + 2000);
}

function loadSlots(): void {
  clearSlots();
  forgetSiteRows();
  let fixed = 0;
  for (let slot = 0; slot < regionSize; slot++) {
    const facility = neighbours.items[slot];
    if (facility < part.fixedCount) fixed |= 1 << slot;
    if (hasSites) {
      const site = part.facilitySites[facility];
      isTaken[site] = 0;
      openAtSite(slot, site, siteRow(site));
    } else {
      part.positions.recentre(place, facility, origin, lengthScale);
      openAtPlace(slot, place);
    }
  }
  startFromHere(fixed);
}

function loadFallbacks(): void {
  const nearest = fallbackDistances;
  for (let index = 0; index < 4 * blockCount; index++) {
    nearest[index] = NO_FALLBACK;
    fallbacks[index] = neighbours.items[neighbours.count - 1];
  }
  for (let i = regionSize; i < neighbours.count; i++) {
    measureFromFacility(distances, neighbours.items[i]);
    for (let index = 0; index < 4 * blockCount; index += 4) {
      const offered = v128.load(distances.at(index));
      const nearer = f32x4.lt(offered, v128.load(nearest.at(index)));
      v128.store(nearest.at(index), v128.bitselect(offered, v128.load(nearest.at(index)), nearer));
      v128.store(
        fallbacks.at(index),
        v128.bitselect(i32x4.splat(neighbours.items[i]), v128.load(fallbacks.at(index)), nearer),
      );
    }
    spend(3 * blockCount);
  }
  const most = f32x4.splat(<f32>(ceiling * lengthScale));
  for (let index = 0; index < 4 * blockCount; index += 4)
    v128.store(distances.at(index), f32x4.pmin(v128.load(nearest.at(index)), most));
  tagRow(rowOf(OUTSIDE), distances, OUTSIDE);
}

/** Gives up the region with whatever was changed in it. */
export function dropRegion(): void {
  if (!hasSites) return;
  for (let slot = 0; slot < regionSize; slot++) isTaken[part.facilitySites[neighbours.items[slot]]] = 1;
}

/** Writes the region, as last ranked, back into the part. */
export function storeRegion(): void {
  for (let slot = 0; slot < regionSize; slot++) {
    slotFacilities[slot] = neighbours.items[slot];
    firstClient[neighbours.items[slot]] = NONE;
    part.isOpen[neighbours.items[slot]] = u8((openSlots >> slot) & 1);
  }
  let spare = 0;
  for (let rest = openSlots; rest !== 0; rest &= rest - 1) {
    const slot = ctz(rest);
    if (slot >= regionSize) {
      while (part.isOpen[spare]) spare++;
      part.isOpen[spare] = 1;
      slotFacilities[slot] = spare;
    }
    storeSlot(slot, slotFacilities[slot]);
  }
  for (let index = clientCount - 1; index >= 0; index--) {
    const slot = firstKeys[index] & (SLOTS - 1);
    const isServed = slot !== OUTSIDE || fallbackDistances[index] < ceiling * lengthScale;
    link(clientIds[index], slot === OUTSIDE ? nearestTo(index) : slotFacilities[slot]);
    part.distances[clientIds[index]] = isServed ? distanceIn(firstKeys[index]) / lengthScale : ceiling;
  }
  spend(10 * clientCount);
}

/** The client's nearest facility, whatever the ceiling. An unserved client stays with it, so that a region finds it. */
function nearestTo(index: i32): i32 {
  let least = i32.MAX_VALUE;
  for (let rest = openSlots; rest !== 0; rest &= rest - 1) least = min(least, load<i32>(rowOf(ctz(rest)).at(index)));
  const isOutside = regionSize < neighbours.count && (reinterpret<i32>(fallbackDistances[index]) | OUTSIDE) < least;
  return isOutside ? fallbacks[index] : slotFacilities[least & (SLOTS - 1)];
}

function storeSlot(slot: i32, facility: i32): void {
  const position = part.positions.row(facility);
  if (hasSites) {
    part.facilitySites[facility] = slotSites[slot];
    isTaken[slotSites[slot]] = 1;
    part.sites.copyTo(position, slotSites[slot]);
  } else if (movedSlots & (1 << slot)) {
    for (let axis = 0; axis < dimensions; axis++) position[axis] = origin[axis] + placeOf(slot)[axis] / lengthScale;
  }
}
