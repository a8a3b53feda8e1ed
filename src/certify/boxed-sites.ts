// Sites in up to three dimensions, listed or anywhere: a pass is a branch and bound over boxes, and needs no columns.
import { allItems } from '../problem/groups.js';
import { costOf, type Geometry } from '../problem/metrics.js';
import type { Matrix } from '../problem/types.js';
import { type Box, BoxBound } from './box-bound.js';
import type { Pace } from './pace.js';
import type { Space } from './scan.js';
import type { Overload, Pass, Sites } from './sites.js';

/** A box is also small enough once its bound is this close to the truth, as a share of the excess load. */
const SHARE_OF_EXCESS = 0.3;
/** Fewer listed sites than this are told apart exactly. */
const CROWD = 16;
/** The centre of a box that is wider than this many radii says little about the sphere in it. */
const FLAT_PATCH = 0.03;
const DEEPEST = 400;
/** A pass that takes more steps than this grows ever more tolerant, so that it ends on any input. */
const PATIENCE = { steps: 1e8, perClient: 3e4 };
const STEPS_PER_CLIENT = 3;
const USUAL_STEPS_PER_CLIENT = 4000;

export interface BoxedRequest {
  /** Three for each client. */
  coordinates: Float64Array;
  /** How many of the three are in use. */
  dimensions: number;
  weights: Float64Array;
  geometry: Geometry;
  /** Three coordinates for each site. With `anywhere`, these are only the first, and passes add more. */
  places: number[];
  anywhere: boolean;
  prices?: Float64Array;
}

/** A box that awaits its bound. `from` and `to` delimit its parent's clients. */
interface Branch {
  box: Box;
  /** The listed sites in it. */
  members?: Uint32Array;
  from: number;
  to: number;
  depth: number;
}

/** The given rows, filled up with zeros to three coordinates. */
export function inThreeDimensions({ data, dimensions }: Matrix, rows: ArrayLike<number>): Float64Array {
  const coordinates = new Float64Array(3 * rows.length);
  for (let i = 0; i < rows.length; i++) {
    for (let axis = 0; axis < dimensions; axis++) coordinates[3 * i + axis] = data[rows[i] * dimensions + axis];
  }
  return coordinates;
}

export function boxedSites(
  { coordinates, dimensions, weights, geometry, places, anywhere, prices }: BoxedRequest,
  pace: Pace,
): Sites {
  const bound = new BoxBound(coordinates, weights, geometry);
  const listed = anywhere ? undefined : allItems(places.length / 3);
  const { sphere } = geometry;
  // In flat space, moving a facility into the clients' box shortens every distance.
  let root = listed ? boxAround(places, listed) : boxAround(coordinates, allItems(weights.length));
  if (anywhere && sphere > 0)
    root = [-sphere, -sphere, -sphere, sphere, sphere, sphere].map((end, i) => (i % 3 < dimensions ? end : 0)) as Box;

  function addPlace(place: number[]): number {
    const stretch = sphere > 0 ? sphere / (Math.hypot(...place) || 1) : 1;
    places.push(...place.map((value) => value * stretch));
    return places.length / 3 - 1;
  }

  /**
   * No client can put more than the price on its own place.
   * Settling that first keeps the boxes from getting very small.
   */
  function relieveOwnPlaces({ radii, level, tolerance }: Pass): Overload[] {
    const overloads: Overload[] = [];
    for (let client = 0; client < radii.length; client++) {
      const excess = weights[client] * radii[client] - level;
      if (excess > 0) radii[client] = level / weights[client];
      if (excess > tolerance * level)
        overloads.push({ site: addPlace([...coordinates.subarray(3 * client, 3 * client + 3)]), excess });
    }
    return overloads;
  }

  async function enforce(pass: Pass): Promise<Overload[]> {
    const { radii, level } = pass;
    const overloads = anywhere ? relieveOwnPlaces(pass) : [];
    const firstStep = pace.steps;
    const patience = PATIENCE.steps + PATIENCE.perClient * radii.length;
    let unreported = 0;
    const pending: Branch[] = [{ box: root, members: listed, from: 0, to: weights.length, depth: 0 }];
    for (let branch = pending.pop(); branch; branch = pending.pop()) {
      const { box, members, from, to, depth } = branch;
      if (!members && sphere > 0 && !meetsSphere(box, sphere)) continue;
      if (pace.due(STEPS_PER_CLIENT * (to - from) + (members?.length ?? 0) + 30)) await pace.pause();
      const cheapest =
        members && prices ? members.reduce((best, site) => (prices[site] < prices[best] ? site : best)) : members?.[0];
      const price = prices?.[cheapest ?? 0] ?? level;
      const most = bound.evaluate(box, from, to, radii);
      if (most <= price) continue;

      const axis = longestAxis(box);
      const middle = (box[axis] + box[axis + 3]) / 2;
      const allowance = price * pass.tolerance * (1 + ((pace.steps - firstStep) / patience) ** 2);
      const flat = sphere === 0 || box[axis + 3] - box[axis] < FLAT_PATCH * sphere;
      const close =
        flat && most - bound.centreLoad <= Math.max(allowance, SHARE_OF_EXCESS * (bound.centreLoad - price));
      const settled = members
        ? box[axis] === box[axis + 3] || (close && members.length > CROWD)
        : close || middle === box[axis] || middle === box[axis + 3];
      if (settled || depth === DEEPEST) {
        bound.lower(to, 1 - price / most, radii);
        // Small boxes side by side share one overload between them, and one new place answers it.
        unreported += most - price;
        if (!members && unreported < allowance / 2) continue;
        overloads.push({
          site: cheapest ?? addPlace([0, 1, 2].map((i) => (box[i] + box[i + 3]) / 2)),
          excess: unreported,
        });
        unreported = 0;
        continue;
      }
      const halves = members
        ? splitSites(places, members, axis, middle < box[axis + 3] ? middle : box[axis])
        : undefined;
      for (const side of [0, 1]) {
        const half = halves ? boxAround(places, halves[side]) : (box.with(axis + 3 * side, middle) as Box);
        pending.push({ box: half, members: halves?.[side], from: to, to: bound.end, depth: depth + 1 });
      }
    }
    return overloads;
  }

  return {
    space: spaceOf(places, coordinates, geometry),
    prices,
    samples: [],
    keepsColumns: false,
    passSteps: USUAL_STEPS_PER_CLIENT * weights.length,
    enforce,
  };
}

function spaceOf(places: number[], coordinates: Float64Array, geometry: Geometry): Space {
  const costOver = (x: number, y: number, z: number): number =>
    geometry.norm === 'l1'
      ? Math.abs(x) + Math.abs(y) + Math.abs(z)
      : costOf(geometry, Math.sqrt(x * x + y * y + z * z));
  return {
    effort: 2,
    cost: (a, b) =>
      costOver(
        places[3 * a] - coordinates[3 * b],
        places[3 * a + 1] - coordinates[3 * b + 1],
        places[3 * a + 2] - coordinates[3 * b + 2],
      ),
    between: (a, b) =>
      costOver(
        places[3 * a] - places[3 * b],
        places[3 * a + 1] - places[3 * b + 1],
        places[3 * a + 2] - places[3 * b + 2],
      ),
  };
}

function boxAround(coordinates: ArrayLike<number>, members: Uint32Array): Box {
  const box: Box = [Infinity, Infinity, Infinity, -Infinity, -Infinity, -Infinity];
  for (let i = 0; i < members.length; i++) {
    for (let axis = 0; axis < 3; axis++) {
      box[axis] = Math.min(box[axis], coordinates[3 * members[i] + axis]);
      box[axis + 3] = Math.max(box[axis + 3], coordinates[3 * members[i] + axis]);
    }
  }
  return box;
}

function longestAxis(box: Box): number {
  const x = box[3] - box[0],
    y = box[4] - box[1],
    z = box[5] - box[2];
  if (x >= y && x >= z) return 0;
  return y >= z ? 1 : 2;
}

/** Reorders `members` and gives those up to `middle` and those beyond it. */
function splitSites(places: number[], members: Uint32Array, axis: number, middle: number): Uint32Array[] {
  let low = 0;
  for (let i = 0; i < members.length; i++) {
    const site = members[i];
    if (places[3 * site + axis] > middle) continue;
    members[i] = members[low];
    members[low++] = site;
  }
  return [members.subarray(0, low), members.subarray(low)];
}

function meetsSphere(box: Box, radius: number): boolean {
  let nearest = 0;
  let farthest = 0;
  for (let axis = 0; axis < 3; axis++) {
    nearest += Math.max(0, box[axis], -box[axis + 3]) ** 2;
    farthest += Math.max(-box[axis], box[axis + 3]) ** 2;
  }
  return nearest <= radius * radius * (1 + 1e-14) && farthest >= radius * radius * (1 - 1e-14);
}
