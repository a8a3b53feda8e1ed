// Moves facilities to their clusters' medians in the original space:
// Weiszfeld steps, or medians by axis for the 1-norm.
import { type Centres, type Cloud, type MedianSums, NONE, type Resident } from '../../backend/backend.js';
import { groupByLabel, membersOf, pick, sumOf } from '../../problem/groups.js';
import { chordShare, lengthBetween } from '../../problem/metrics.js';
import { rowCount, rowOf } from '../../problem/points.js';
import type { Run } from '../../problem/run.js';
import type { Matrix } from '../../problem/types.js';
import { stepWithAnchor } from './weiszfeld.js';

/**
 * Any factor under 2 still descends. A single step takes the plain length, which is exact for the cluster as it stands.
 */
const OVERSHOOT = 1.5;
/** Steps end once they gain less than this share of the cost. */
const SETTLED = 1e-10;

export interface MedianRequest {
  cloud: Cloud;
  resident: Resident;
  run: Run;
  /** The first centres, which stay. */
  fixedCount: number;
  /** A likely label for each point. The steps may overwrite them with better ones. */
  hints?: Uint32Array;
}

/** Each step reassigns the points. */
export async function moveToMedians(request: MedianRequest, centres: Centres, steps: number): Promise<Centres> {
  const { cloud, run } = request;
  const byAxis = cloud.geometry.norm === 'l1' || (centres.dimensions === 1 && cloud.geometry.sphere === 0);
  let previous = { centres, cost: Infinity };
  for (let step = 0; step < steps && (step === 0 || !run.outOfTime()); step++) {
    const { cost, next } = byAxis
      ? await axisStep(request, centres)
      : await weiszfeldStep(request, centres, step < steps - 1 ? OVERSHOOT : 1);
    if (cost > previous.cost) return previous.centres;
    if (cost >= (1 - SETTLED) * previous.cost) return next;
    previous = { centres, cost };
    centres = next;
  }
  return centres;
}

interface Step {
  /** Of the centres before the step. */
  cost: number;
  next: Centres;
}

async function weiszfeldStep(
  { cloud, resident, run, fixedCount, hints }: MedianRequest,
  centres: Centres,
  overshoot: number,
): Promise<Step> {
  const sums = await resident.medianSums(centres, hints);
  const next = { ...centres, data: centres.data.slice() };
  await run.inBlocks(rowCount(centres), 8 * centres.dimensions, (first, end) => {
    for (let cluster = Math.max(first, fixedCount); cluster < end; cluster++)
      if (sums.anchors[cluster] !== NONE) stepCluster(cloud, sums, next, cluster, overshoot);
  });
  return { cost: sumOf(sums.costs), next };
}

/** On a sphere the step is taken in the tangent plane, and the centre is then put back. */
export function stepCluster(
  { points, weights, geometry }: Cloud,
  { anchors, weiszfeldWeights, offsets }: Omit<MedianSums, 'costs'>,
  centres: Centres,
  cluster: number,
  overshoot: number,
): void {
  const { dimensions } = centres;
  const centre = rowOf(centres, cluster);
  const anchor = rowOf(points, anchors[cluster]);
  const force = rowOf({ data: offsets, dimensions }, cluster);
  const gap = lengthBetween('l2', points, anchors[cluster], centres, cluster);
  let weight = weights[anchors[cluster]] / chordShare(geometry, gap);
  let stiffness = weiszfeldWeights[cluster];
  if (geometry.sphere > 0) {
    // The exact treatment is flat, so on a sphere it holds only for an anchor that is near.
    if (weight < stiffness * gap) {
      for (let axis = 0; axis < dimensions; axis++) force[axis] += (weight / gap) * (anchor[axis] - centre[axis]);
      stiffness += weight / gap;
      weight = 0;
    }
    const outward = force.reduce((sum, value, axis) => sum + value * centre[axis], 0) / geometry.sphere ** 2;
    for (let axis = 0; axis < dimensions; axis++) force[axis] -= outward * centre[axis];
  }
  const leftAnchor = stepWithAnchor(centre, { anchor, anchorWeight: weight, force, stiffness: stiffness / overshoot });
  if (leftAnchor && geometry.sphere > 0) putOnSphere(centre, geometry.sphere, anchor);
}

export function putOnSphere(centre: Float64Array, radius: number, fallback: ArrayLike<number>): void {
  const length = Math.sqrt(centre.reduce((sum, value) => sum + value * value, 0));
  if (!(length > 1e-9 * radius)) return centre.set(fallback);
  // A point of the cloud must stay as it is.
  if (Math.abs(length / radius - 1) > 1e-14)
    for (let axis = 0; axis < centre.length; axis++) centre[axis] *= radius / length;
}

async function axisStep(
  { cloud: { points, weights, penalty = Infinity }, resident, run, fixedCount, hints }: MedianRequest,
  centres: Centres,
): Promise<Step> {
  const { dimensions } = centres;
  const { labels, distances } = await resident.nearest(centres, { accuracy: hints ? 'hinted' : 'close', hints });
  hints?.set(labels);
  const clusters = groupByLabel(labels, rowCount(centres));
  const next = { ...centres, data: centres.data.slice() };
  for (let cluster = fixedCount; cluster < rowCount(centres); cluster++) {
    const members = membersOf(clusters, cluster).filter((point) => weights[point] > 0 && distances[point] <= penalty);
    const masses = pick(weights, members);
    await run.inBlocks(members.length > 0 ? dimensions : 0, 8 * members.length, (first, end) =>
      rowOf(next, cluster).set(axisMedians(points, members, masses, first, end), first),
    );
  }
  return {
    cost: distances.reduce((sum, distance, point) => sum + weights[point] * Math.min(penalty, distance), 0),
    next,
  };
}

/** The weighted median of some rows on each of a range of axes. `weights` has an entry for each of the rows. */
export function axisMedians(
  { data, dimensions }: Matrix,
  rows: Uint32Array,
  weights: Float64Array,
  first = 0,
  end = dimensions,
): Float64Array {
  const values = new Float64Array(rows.length);
  const masses = new Float64Array(rows.length);
  return new Float64Array(end - first).map((_zero, offset) => {
    for (let i = 0; i < rows.length; i++) values[i] = data[rows[i] * dimensions + first + offset];
    masses.set(weights);
    return weightedMedian(values, masses);
  });
}

/** Quickselect by weight. It overwrites both arrays. */
function weightedMedian(values: Float64Array, masses: Float64Array): number {
  let half = sumOf(masses) / 2;
  for (let count = values.length, draw = 0; ;) {
    draw = (draw + 0.618033988749895) % 1;
    const pivot = values[Math.floor(draw * count)];
    let below = 0;
    let equal = 0;
    for (let i = 0; i < count; i++) {
      below += masses[i] * Number(values[i] < pivot);
      equal += masses[i] * Number(values[i] === pivot);
    }
    if (below <= half && half <= below + equal) return pivot;
    const side = below > half ? -1 : 1;
    if (side > 0) half -= below + equal;
    let kept = 0;
    for (let i = 0; i < count; i++) {
      values[kept] = values[i];
      masses[kept] = masses[i];
      kept += Number(side * (values[i] - pivot) > 0);
    }
    if (kept === 0) return pivot;
    count = kept;
  }
}
