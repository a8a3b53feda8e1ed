// The clients of the region at hand, in float32 about a nearby origin, laid out for SIMD: groups of 16, each by axis.
// A "row" holds the distance from one place to each of them. A "block" is 4 of them.
import { List, roundUp } from '../list';
import { dimensions, hasTable, part, sphere, tableRow } from './part';
import { allocate, countProducts, spend } from './support';

export const GROUP = 16;

export let clientCount = 0;
/** Blocks, those of the last group's weightless padding included. */
export let blockCount = 0;
export let clientIds!: List<i32>;
export let weights!: List<f32>;
export let squaredHeights!: List<f32>;
export let origin!: List<f64>;
/** A length or a weight of the part, times these, is one of the region. */
export let lengthScale: f64 = 1;
export let weightScale: f64 = 1;

let coordinates!: List<f32>;
let staged!: List<f32>;

/** The most floats in a row. */
export function rowRoom(): i32 {
  return roundUp(part.clients.count, GROUP);
}

export function prepareClients(): void {
  clientIds = allocate<i32>(rowRoom());
  weights = allocate<f32>(rowRoom());
  squaredHeights = allocate<f32>(rowRoom());
  coordinates = allocate<f32>(rowRoom() * dimensions);
  origin = allocate<f64>(dimensions);
  staged = allocate<f32>(dimensions);
}

export function clearClients(anchor: i32, lengthUnit: f64, weightUnit: f64): void {
  clientCount = 0;
  part.clients.copyTo(origin, anchor);
  lengthScale = lengthUnit > 0 && !hasTable ? 1 / lengthUnit : 1;
  weightScale = weightUnit > 0 ? 1 / weightUnit : 1;
}

export function addClient(client: i32): void {
  placeClient(clientCount++, client, part.weights[client]);
}

export function padClients(): void {
  blockCount = roundUp(clientCount, GROUP) >> 2;
  for (let index = clientCount; index < 4 * blockCount; index++) placeClient(index, clientIds[clientCount - 1], 0);
  spend(clientCount * (20 + 2 * dimensions));
}

function placeClient(index: i32, client: i32, weight: f64): void {
  clientIds[index] = client;
  weights[index] = <f32>(weight * weightScale);
  squaredHeights[index] = part.squaredHeights.given
    ? <f32>(part.squaredHeights[client] * lengthScale * lengthScale)
    : 0;
  part.clients.recentre(staged, client, origin, lengthScale);
  const target = coordinatesOf(index);
  for (let axis = 0; axis < dimensions; axis++) target[axis * GROUP] = staged[axis];
}

/** The client's axes lie GROUP floats apart. */
export function coordinatesOf(index: i32): List<f32> {
  return coordinates.from((index & -GROUP) * dimensions + (index & (GROUP - 1)));
}

export function measureFromSite(row: List<f32>, site: i32): void {
  if (hasTable) {
    const costs = tableRow(site);
    for (let index = 0; index < 4 * blockCount; index++) row[index] = costs[clientIds[index]];
    spend(6 * blockCount);
  } else {
    part.sites.recentre(staged, site, origin, lengthScale);
    measureFrom(row, staged, 0);
  }
}

export function measureFromFacility(row: List<f32>, facility: i32): void {
  if (hasTable) return measureFromSite(row, part.facilitySites[facility]);
  part.positions.recentre(staged, facility, origin, lengthScale);
  measureFrom(row, staged, 0);
}

/** The low 5 bits of each distance give way to `tag`. */
export function measureFrom(row: List<f32>, place: List<f32>, tag: i32): void {
  spend(blockCount * (4 + dimensions) + 20);
  countProducts(clientCount * dimensions);
  const manhattan = part.clients.manhattan;
  const curvature = f32x4.splat(part.arcs ? <f32>(0.5 / (sphere * lengthScale)) : 0);
  const tags = i32x4.splat(tag);
  const kept = i32x4.splat(-32);
  let from = coordinates.at(0);
  for (let index = 0, end = 4 * blockCount; index < end; index += GROUP) {
    const heights = squaredHeights.at(index);
    let a = v128.load(heights),
      b = v128.load(heights, 16),
      c = v128.load(heights, 32),
      d = v128.load(heights, 48);
    for (let axis = place.at(0), axesEnd = place.at(dimensions); axis < axesEnd; axis += 4, from += 64) {
      const value = v128.load32_splat(axis);
      const gapA = f32x4.sub(v128.load(from), value),
        gapB = f32x4.sub(v128.load(from, 16), value);
      const gapC = f32x4.sub(v128.load(from, 32), value),
        gapD = f32x4.sub(v128.load(from, 48), value);
      if (manhattan) {
        a = f32x4.add(a, f32x4.abs(gapA));
        b = f32x4.add(b, f32x4.abs(gapB));
        c = f32x4.add(c, f32x4.abs(gapC));
        d = f32x4.add(d, f32x4.abs(gapD));
      } else {
        a = f32x4.add(a, f32x4.mul(gapA, gapA));
        b = f32x4.add(b, f32x4.mul(gapB, gapB));
        c = f32x4.add(c, f32x4.mul(gapC, gapC));
        d = f32x4.add(d, f32x4.mul(gapD, gapD));
      }
    }
    if (!manhattan) {
      a = f32x4.sqrt(a);
      b = f32x4.sqrt(b);
      c = f32x4.sqrt(c);
      d = f32x4.sqrt(d);
    }
    if (part.arcs) {
      a = inline.always(arcOver(a, curvature));
      b = inline.always(arcOver(b, curvature));
      c = inline.always(arcOver(c, curvature));
      d = inline.always(arcOver(d, curvature));
    }
    const to = row.at(index);
    v128.store(to, v128.or(v128.and(a, kept), tags));
    v128.store(to, v128.or(v128.and(b, kept), tags), 16);
    v128.store(to, v128.or(v128.and(c, kept), tags), 32);
    v128.store(to, v128.or(v128.and(d, kept), tags), 48);
  }
}

/** By Simpson's rule θ / sin θ is 6 / (1 + 4 cos(θ/2) + cos θ), to 0.25% even between antipodes. */
function arcOver(chord: v128, curvature: v128): v128 {
  const one = f32x4.splat(1);
  const half = f32x4.splat(0.5);
  const sine = f32x4.pmin(f32x4.mul(chord, curvature), one);
  const cosine = f32x4.sqrt(f32x4.sub(one, f32x4.mul(sine, sine)));
  const halfCosine = f32x4.sqrt(f32x4.mul(half, f32x4.add(one, cosine)));
  return f32x4.div(
    f32x4.mul(chord, f32x4.splat(6)),
    f32x4.add(f32x4.add(one, cosine), f32x4.mul(f32x4.splat(4), halfCosine)),
  );
}
