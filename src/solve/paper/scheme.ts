// What Algorithms 4 and 5 have in common: the partition (lines 3 to 6), and the walk over its parts.
import type { Balls } from '../../backend/backend.js';
import type { Session } from '../../backend/session.js';
import { type Distance, extentOf } from '../../decompose/extent.js';
import { decompose } from '../../decompose/index.js';
import { allItems, groupsOf, pick, sumOf } from '../../problem/groups.js';
import type { Problem } from '../../problem/problem.js';
import type { PartOutcome } from '../../problem/types.js';
import { measureMetricDoubling } from '../../reduce/doubling-dimension.js';
import type { Facilities } from '../spaces/space.js';
import type { Approximation } from './approx.js';

/** An instance and the parameters to solve it with. Items are the clients of the problem's space. */
export interface Scheme {
  session: Session;
  weights: Float64Array;
  distance: Distance;
  /** The problem on these items alone, with them as its sites. */
  restrict(items: Uint32Array, weights: Float64Array): Problem;
  price: number;
  epsilon: number;
  /** In units of the price. */
  kappa: number;
  onProgress(fraction: number): void;
}

export interface Parts {
  partOf: Uint32Array;
  /** By part: its items that have weight, and its value by the seed solution in units of the price. */
  parts: { members: Uint32Array; value: number }[];
}

export interface SchemeResult {
  facilities: Facilities;
  partOf: Uint32Array;
  outcomes: PartOutcome[];
  dimensions: number;
}

/** Algorithms 1 to 3, over all items, guided by the `seed` solution. */
export async function partitionItems(
  { session, weights, distance, price, epsilon, kappa }: Scheme,
  seed: Approximation,
  balls: Balls,
): Promise<Parts> {
  const { random, run } = session;
  const { sites, labels, distances } = seed;
  const demands = new Float64Array(sites.length);
  labels.forEach((label, item) => (demands[label] += weights[item]));
  // An item is charged its connection and its share of its facility.
  const values = weights.map(
    (weight, item) => weight && weight / demands[labels[item]] + (weight * distances[item]) / price,
  );
  const reach = (await measureMetricDoubling(weights.length, distance, run)) / epsilon ** 2;
  const diameter = extentOf(allItems(weights.length), distance) || 1;
  const { partOf, count } = await decompose({
    balls,
    distance,
    diameter,
    values,
    kappa,
    random,
    run,
    seed: { facilityOf: pick(sites, labels), distances, reach },
  });
  const parts = groupsOf(partOf, count).map((items) => ({
    members: items.filter((item) => weights[item] > 0),
    value: sumOf(pick(values, items)),
  }));
  return { partOf, parts };
}

/** Parts are small, so they are solved on the CPU whichever backend is in use. One without weight needs no facility. */
export async function solveEach(
  { session, weights, onProgress }: Scheme,
  { parts }: Parts,
  solvePart: (onCpu: Session, members: Uint32Array) => Promise<PartOutcome>,
): Promise<PartOutcome[]> {
  const outcomes: PartOutcome[] = [];
  let done = 0;
  for (const { members } of parts) {
    onProgress(done / weights.length);
    outcomes.push(members.length > 0 ? await solvePart({ ...session, backend: session.cpu }, members) : 'enumerated');
    done += members.length;
  }
  return outcomes;
}
