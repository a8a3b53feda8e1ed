// The descent for facilities that may stand anywhere: Weiszfeld steps, with clients reassigned between them.
import { List, NONE } from '../list';
import { coordinatesOf, GROUP, lengthScale, origin, rowRoom, squaredHeights, weights } from './clients';
import { dimensions, part, sphere, tuning } from './part';
import {
  blockCountOf,
  blocksOf,
  distancesIn,
  firstKeys,
  rank,
  setUnsettled,
  slotCost,
  slotWeight,
  unsettled,
  weighSlot,
  weightsServed,
} from './ranking';
import { fixedSlots, openAtPlace, openSlots, placeOf } from './slots';
import { allocate, countProducts, spend, total } from './support';

const NEAREST: f32 = 1e-9;

/** Where `aim` would move the facility. */
export let target!: List<f32>;
let weiszfeldWeights!: List<f32>;
let blockCoordinates!: List<usize>;

export function prepareMedian(): void {
  target = allocate<f32>(dimensions);
  weiszfeldWeights = allocate<f32>(rowRoom());
  blockCoordinates = allocate<usize>(rowRoom() >> 2);
}

/** Moves every unsettled facility that would gain more than `tolerance`. Returns whether any did. */
export function moveToMedians(tolerance: f64): bool {
  let moved = 0;
  for (let rest = unsettled & openSlots & ~fixedSlots; rest !== 0; rest &= rest - 1) {
    const slot = ctz(rest);
    if (!(aim(slot, placeOf(slot)) > tolerance)) continue;
    openAtPlace(slot, target);
    moved |= 1 << slot;
  }
  setUnsettled(moved);
  if (moved !== 0) rank(false);
  return moved !== 0;
}

/** Sets `target` a step from `place` towards the median of the slot's clients, and estimates the gain. */
export function aim(slot: i32, place: List<f32>): f64 {
  const count = blockCountOf(slot);
  const blocks = blocksOf(slot);
  spend(count * (10 + 2 * dimensions) + 12 * dimensions + 60);
  countProducts(4 * count * dimensions);
  let heaviest = f32x4.splat(0);
  for (let i = 0; i < count; i++) {
    const keys = v128.load(firstKeys.at(blocks[i]));
    const weiszfeldWeight = f32x4.div(
      weightsServed(blocks[i], keys, i32x4.splat(slot)),
      i32x4.max_s(distancesIn(keys), f32x4.splat(NEAREST)),
    );
    v128.store(weiszfeldWeights.at(4 * i), weiszfeldWeight);
    heaviest = i32x4.max_s(heaviest, weiszfeldWeight);
    blockCoordinates[i] = coordinatesOf(blocks[i]).at(0);
  }
  if (!v128.any_true(heaviest)) return 0;
  if (part.clients.manhattan) return aimByAxis(slot, place);

  heaviest = i32x4.max_s(heaviest, i32x4.shuffle(heaviest, heaviest, 2, 3, 0, 1));
  heaviest = i32x4.max_s(heaviest, i32x4.shuffle(heaviest, heaviest, 1, 0, 3, 2));
  const anchor = takeAnchor(blocks, heaviest);
  let others = f32x4.splat(0);
  for (let i = 0; i < count; i++) others = f32x4.add(others, v128.load(weiszfeldWeights.at(4 * i)));
  const stiffness = total(others) / tuning.overshoot;
  weiszfeldStep(place, count, stiffness > 0 ? 1 / stiffness : 0);
  if (anchor !== NONE) yieldTo(anchor, stiffness);
  if (sphere > 0) returnToSphere();

  let squares: f64 = 0;
  for (let axis = 0; axis < dimensions; axis++)
    squares += <f64>(target[axis] - place[axis]) * (target[axis] - place[axis]);
  return (
    (stiffness * squares) / 2 +
    (anchor === NONE ? 0 : min(f32x4.extract_lane(heaviest, 0) * squares, weights[anchor] * sqrt(squares)) / 2)
  );
}

/**
 * Removes the greatest Weiszfeld weight and returns its client, as plain steps stall near a client. A client that
 * lies well off the projected space stalls nothing, so it keeps its weight and NONE is returned.
 */
function takeAnchor(blocks: List<i32>, heaviest: v128): i32 {
  let i = 0;
  while (!v128.any_true(i32x4.eq(v128.load(weiszfeldWeights.at(4 * i)), heaviest))) i++;
  const lane = ctz(i32x4.bitmask(i32x4.eq(v128.load(weiszfeldWeights.at(4 * i)), heaviest)));
  if (squaredHeights[blocks[i] + lane] > 1e-5) return NONE;
  weiszfeldWeights[4 * i + lane] = 0;
  return blocks[i] + lane;
}

function weiszfeldStep(place: List<f32>, count: i32, stride: f64): void {
  for (let axis = 0; axis < dimensions; axis += 2) {
    const next = min(axis + 1, dimensions - 1);
    const here = f32x4.splat(place[axis]),
      nextHere = f32x4.splat(place[next]);
    const offset = <usize>axis * 4 * GROUP,
      nextOffset = <usize>next * 4 * GROUP;
    let sum = f32x4.splat(0),
      nextSum = sum;
    for (let i = 0; i < count; i++) {
      const weiszfeldWeight = v128.load(weiszfeldWeights.at(4 * i));
      sum = f32x4.add(sum, f32x4.mul(weiszfeldWeight, f32x4.sub(v128.load(blockCoordinates[i] + offset), here)));
      nextSum = f32x4.add(
        nextSum,
        f32x4.mul(weiszfeldWeight, f32x4.sub(v128.load(blockCoordinates[i] + nextOffset), nextHere)),
      );
    }
    target[axis] = place[axis] + <f32>(total(sum) * stride);
    target[next] = place[next] + <f32>(total(nextSum) * stride);
  }
}

/** Minimises the anchor's exact cost plus the others' quadratic bound. */
function yieldTo(anchor: i32, stiffness: f64): void {
  const at = coordinatesOf(anchor);
  let squares: f64 = 0;
  for (let axis = 0; axis < dimensions; axis++)
    squares += <f64>(target[axis] - at[axis * GROUP]) * (target[axis] - at[axis * GROUP]);
  const force = stiffness * sqrt(squares);
  const share = <f32>(force > weights[anchor] ? 1 - weights[anchor] / force : 0);
  for (let axis = 0; axis < dimensions; axis++)
    target[axis] = at[axis * GROUP] + share * (target[axis] - at[axis * GROUP]);
}

/** Moves `target` onto the sphere. */
export function returnToSphere(): void {
  let squares: f64 = 0;
  for (let axis = 0; axis < dimensions; axis++) {
    const value = origin[axis] * lengthScale + target[axis];
    squares += value * value;
  }
  const stretch = squares > 0 ? (sphere * lengthScale) / sqrt(squares) - 1 : 0;
  for (let axis = 0; axis < dimensions; axis++)
    target[axis] += <f32>((origin[axis] * lengthScale + target[axis]) * stretch);
}

/**
 * The Manhattan median splits by axis. Small gaps are smoothed, or the facility would stick to every client's
 * coordinate.
 */
function aimByAxis(slot: i32, place: List<f32>): f64 {
  const count = blockCountOf(slot);
  const blocks = blocksOf(slot);
  for (let i = 0; i < count; i++)
    v128.store(
      weiszfeldWeights.at(4 * i),
      weightsServed(blocks[i], v128.load(firstKeys.at(blocks[i])), i32x4.splat(slot)),
    );
  weighSlot(slot);
  const smoothing = f32x4.splat(NEAREST + <f32>((0.15 * slotCost) / slotWeight / dimensions));
  let gain: f64 = 0;
  for (let axis = 0; axis < dimensions; axis++) {
    let force = f32x4.splat(0);
    let stiffness = force;
    for (let i = 0; i < count; i++) {
      const gap = f32x4.sub(v128.load(blockCoordinates[i] + <usize>axis * 4 * GROUP), f32x4.splat(place[axis]));
      const weiszfeldWeight = f32x4.div(v128.load(weiszfeldWeights.at(4 * i)), f32x4.pmax(f32x4.abs(gap), smoothing));
      force = f32x4.add(force, f32x4.mul(weiszfeldWeight, gap));
      stiffness = f32x4.add(stiffness, weiszfeldWeight);
    }
    const step = (1.4 * total(force)) / total(stiffness);
    target[axis] = place[axis] + <f32>step;
    gain += (step * total(force)) / 2;
  }
  spend(3 * count * dimensions);
  return gain;
}
