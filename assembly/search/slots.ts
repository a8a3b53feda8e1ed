// The facilities of the region at hand, each in one of 31 slots, with undo. Sets of slots are bit masks.
// A slot's row holds "keys": distances with the slot in their low 5 bits, so that one minimum finds both.
import { List, NONE } from '../list';
import { blockCount, measureFrom, rowRoom } from './clients';
import { dimensions } from './part';
import { allocate, copy, spend } from './support';

export const SLOTS = 32;
/** Stands for all facilities outside the region. */
export const OUTSIDE = 31;

export let openSlots = 0;
export let fixedSlots = 0;
/** The slots that have been moved or opened since the region was loaded. */
export let movedSlots = 0;
export let slotSites!: List<i32>;

let places!: List<f32>;
let rows!: List<List<f32>>;
let touched = 0;
let savedOpen = 0;
let savedSites!: List<i32>;
let savedPlaces!: List<f32>;
let savedRows!: List<List<f32>>;

export function prepareSlots(): void {
  slotSites = allocate<i32>(SLOTS);
  savedSites = allocate<i32>(SLOTS);
  places = allocate<f32>(SLOTS * dimensions);
  savedPlaces = allocate<f32>(SLOTS * dimensions);
  rows = allocate<List<f32>>(SLOTS);
  savedRows = allocate<List<f32>>(SLOTS);
  for (let slot = 0; slot < SLOTS; slot++) {
    rows[slot] = allocate<f32>(rowRoom());
    savedRows[slot] = allocate<f32>(rowRoom());
  }
}

export function clearSlots(): void {
  openSlots = 0;
  touched = 0;
}

/** Makes the slots as they stand the starting point. */
export function startFromHere(fixed: i32): void {
  keep();
  fixedSlots = fixed;
  movedSlots = 0;
}

export function placeOf(slot: i32): List<f32> {
  return places.from(slot * dimensions);
}

export function rowOf(slot: i32): List<f32> {
  return rows[slot];
}

/** NONE when all are taken. */
export function freeSlot(): i32 {
  const slot = ctz(~openSlots);
  return slot < OUTSIDE ? slot : NONE;
}

export function isOpenSite(site: i32): bool {
  for (let rest = openSlots; rest !== 0; rest &= rest - 1) if (slotSites[ctz(rest)] === site) return true;
  return false;
}

export function close(slot: i32): void {
  openSlots &= ~(1 << slot);
}

export function openAtPlace(slot: i32, place: List<f32>): void {
  touch(slot);
  copy(placeOf(slot), place, dimensions);
  measureFrom(rows[slot], place, slot);
}

export function openAtSite(slot: i32, site: i32, distances: List<f32>): void {
  touch(slot);
  slotSites[slot] = site;
  tagRow(rows[slot], distances, slot);
}

export function tagRow(keys: List<f32>, distances: List<f32>, slot: i32): void {
  spend(blockCount);
  for (let index = 0; index < 4 * blockCount; index += 4) {
    v128.store(
      keys.at(index),
      v128.or(v128.and(v128.load(distances.at(index)), i32x4.splat(-SLOTS)), i32x4.splat(slot)),
    );
  }
}

function touch(slot: i32): void {
  openSlots |= 1 << slot;
  if (touched & (1 << slot)) return;
  touched |= 1 << slot;
  savedSites[slot] = slotSites[slot];
  copy(savedPlaces.from(slot * dimensions), placeOf(slot), dimensions);
  swapRows(slot);
}

function swapRows(slot: i32): void {
  const row = rows[slot];
  rows[slot] = savedRows[slot];
  savedRows[slot] = row;
}

export function keep(): void {
  movedSlots |= touched;
  savedOpen = openSlots;
  touched = 0;
}

export function undo(): void {
  for (; touched !== 0; touched &= touched - 1) {
    const slot = ctz(touched);
    slotSites[slot] = savedSites[slot];
    copy(placeOf(slot), savedPlaces.from(slot * dimensions), dimensions);
    swapRows(slot);
  }
  openSlots = savedOpen;
}
