// The nearest and second-nearest slot of each client of the region, and what follows from them.
import { List } from '../list';
import { blockCount, GROUP, lengthScale, rowRoom, weights, weightScale } from './clients';
import { priceOf } from './part';
import { fixedSlots, openSlots, OUTSIDE, rowOf, SLOTS, slotSites } from './slots';
import { allocate, copy, spend, total } from './support';

export let firstKeys!: List<i32>;
export let secondKeys!: List<i32>;
/** The region's cost, prices included. */
export let cost: f64 = 0;
export let connectionCost: f64 = 0;
/** The slots whose clients or place have changed, and which may therefore have a better place. */
export let unsettled = 0;
/** The weight and the connection cost of the slot last weighed. */
export let slotWeight: f64 = 0;
export let slotCost: f64 = 0;

/** For each slot, the first client of every block in which it serves someone. */
let blockLists!: List<i32>;
let blockCounts!: List<i32>;
let openRows!: List<usize>;
let savedKeys!: List<i32>;

export function prepareRanking(): void {
  firstKeys = allocate<i32>(rowRoom());
  secondKeys = allocate<i32>(rowRoom());
  savedKeys = allocate<i32>(rowRoom());
  blockLists = allocate<i32>(SLOTS * ((rowRoom() >> 2) + 1));
  blockCounts = allocate<i32>(SLOTS);
  openRows = allocate<usize>(SLOTS);
}

export function blocksOf(slot: i32): List<i32> {
  return blockLists.from(slot * (blockCount + 1));
}

export function blockCountOf(slot: i32): i32 {
  return blockCounts[slot];
}

export function distancesIn(keys: v128): v128 {
  return v128.and(keys, i32x4.splat(-SLOTS));
}

export function distanceIn(key: i32): f32 {
  return reinterpret<f32>(key & -SLOTS);
}

/** The weights of a block's clients, zero for those that another slot serves. */
export function weightsServed(index: i32, keys: v128, slot: v128): v128 {
  return v128.and(v128.load(weights.at(index)), i32x4.eq(v128.and(keys, i32x4.splat(SLOTS - 1)), slot));
}

/** In the region's units. */
export function chargeFor(site: i32): f64 {
  return priceOf(site) * lengthScale * weightScale;
}

export function setUnsettled(slots: i32): void {
  unsettled = slots;
}

export function saveRanking(): void {
  copy(savedKeys, firstKeys, 4 * blockCount);
}

/** Brings back enough for the next `rank` to see which slots a move disturbs. */
export function restoreRanking(): void {
  copy(firstKeys, savedKeys, 4 * blockCount);
}

export function rank(withSeconds: bool): void {
  let rowCount = 0;
  for (let rest = openSlots; rest !== 0; rest &= rest - 1) openRows[rowCount++] = rowOf(ctz(rest)).at(0);
  for (let slot = 0; slot < SLOTS; slot++) blockCounts[slot] = 0;
  spend(blockCount * (12 + (withSeconds ? rowCount : rowCount >> 1)) + 150);
  connectionCost = 0;
  for (let index = 0; index < 4 * blockCount; index += GROUP) rankGroup(index, rowCount, withSeconds);
  cost = connectionCost;
  for (let rest = openSlots & ~fixedSlots; rest !== 0; rest &= rest - 1) cost += chargeFor(slotSites[ctz(rest)]);
}

/** Floats that are not negative compare as their bits do. */
function rankGroup(index: i32, rowCount: i32, withSeconds: bool): void {
  const offset = (<usize>index) << 2;
  const outside = rowOf(OUTSIDE).at(index);
  let a = v128.load(outside),
    b = v128.load(outside, 16),
    c = v128.load(outside, 32),
    d = v128.load(outside, 48);
  if (withSeconds) {
    let nextA = i32x4.splat(0x7f000000),
      nextB = nextA,
      nextC = nextA,
      nextD = nextA;
    for (let i = 0; i < rowCount; i++) {
      const from = openRows[i] + offset;
      let keys = v128.load(from);
      nextA = i32x4.min_s(nextA, i32x4.max_s(a, keys));
      a = i32x4.min_s(a, keys);
      keys = v128.load(from, 16);
      nextB = i32x4.min_s(nextB, i32x4.max_s(b, keys));
      b = i32x4.min_s(b, keys);
      keys = v128.load(from, 32);
      nextC = i32x4.min_s(nextC, i32x4.max_s(c, keys));
      c = i32x4.min_s(c, keys);
      keys = v128.load(from, 48);
      nextD = i32x4.min_s(nextD, i32x4.max_s(d, keys));
      d = i32x4.min_s(d, keys);
    }
    v128.store(secondKeys.at(index), nextA);
    v128.store(secondKeys.at(index), nextB, 16);
    v128.store(secondKeys.at(index), nextC, 32);
    v128.store(secondKeys.at(index), nextD, 48);
  } else {
    for (let i = 0; i < rowCount; i++) {
      const from = openRows[i] + offset;
      a = i32x4.min_s(a, v128.load(from));
      b = i32x4.min_s(b, v128.load(from, 16));
      c = i32x4.min_s(c, v128.load(from, 32));
      d = i32x4.min_s(d, v128.load(from, 48));
    }
  }
  const low = f32x4.add(inline.always(fileBlock(index, a)), inline.always(fileBlock(index + 4, b)));
  const high = f32x4.add(inline.always(fileBlock(index + 8, c)), inline.always(fileBlock(index + 12, d)));
  connectionCost += total(f32x4.add(low, high));
}

/** Stores a block's keys, lists it under its slots, and returns its costs. */
function fileBlock(index: i32, keys: v128): v128 {
  const slots = v128.and(keys, i32x4.splat(SLOTS - 1));
  const before = v128.and(v128.load(firstKeys.at(index)), i32x4.splat(SLOTS - 1));
  v128.store(firstKeys.at(index), keys);
  const a = i32x4.extract_lane(slots, 0);
  inline.always(listBlock(a, index, true));
  if (v128.any_true(v128.or(v128.xor(slots, before), v128.xor(slots, i32x4.shuffle(slots, slots, 0, 0, 0, 0))))) {
    const b = i32x4.extract_lane(slots, 1),
      c = i32x4.extract_lane(slots, 2),
      d = i32x4.extract_lane(slots, 3);
    inline.always(listBlock(b, index, b !== a));
    inline.always(listBlock(c, index, bool(i32(c !== a) & i32(c !== b))));
    inline.always(listBlock(d, index, bool(i32(d !== a) & i32(d !== b) & i32(d !== c))));
    unsettled |= ((1 << a) ^ (1 << i32x4.extract_lane(before, 0))) | ((1 << b) ^ (1 << i32x4.extract_lane(before, 1)));
    unsettled |= ((1 << c) ^ (1 << i32x4.extract_lane(before, 2))) | ((1 << d) ^ (1 << i32x4.extract_lane(before, 3)));
  }
  return f32x4.mul(distancesIn(keys), v128.load(weights.at(index)));
}

function listBlock(slot: i32, index: i32, isNew: bool): void {
  const count = blockCounts[slot];
  blocksOf(slot)[count] = index;
  blockCounts[slot] = count + i32(isNew);
}

/** What the slot's clients would pay more without it. Needs second keys. */
export function lossOf(slot: i32): f64 {
  const blocks = blocksOf(slot);
  let loss = f32x4.splat(0);
  for (let i = 0; i < blockCounts[slot]; i++) {
    const keys = v128.load(firstKeys.at(blocks[i]));
    const detour = f32x4.sub(distancesIn(v128.load(secondKeys.at(blocks[i]))), distancesIn(keys));
    loss = f32x4.add(loss, f32x4.mul(detour, weightsServed(blocks[i], keys, i32x4.splat(slot))));
  }
  spend(3 * blockCounts[slot] + 10);
  return total(loss);
}

/** Sets `slotWeight` and `slotCost`. */
export function weighSlot(slot: i32): void {
  const blocks = blocksOf(slot);
  let weight = f32x4.splat(0);
  let paid = weight;
  for (let i = 0; i < blockCounts[slot]; i++) {
    const keys = v128.load(firstKeys.at(blocks[i]));
    const served = weightsServed(blocks[i], keys, i32x4.splat(slot));
    weight = f32x4.add(weight, served);
    paid = f32x4.add(paid, f32x4.mul(served, distancesIn(keys)));
  }
  slotWeight = total(weight);
  slotCost = total(paid);
}
