// Algorithm 4: the approximation scheme for Euclidean points, with facilities anywhere.
import type { Session } from '../../backend/session.js';
import { allItems, groupsOf, pick } from '../../problem/groups.js';
import { lengthBetween } from '../../problem/metrics.js';
import { copyRows } from '../../problem/points.js';
import type { PointProblem } from '../../problem/problem.js';
import type { Random } from '../../problem/random.js';
import type { Matrix, PartOutcome } from '../../problem/types.js';
import { applyGaussianMap } from '../../reduce/project.js';
import type { Facilities } from '../spaces/space.js';
import { atPlaces } from '../spaces/points.js';
import { inInputOrder, withSpace } from '../spaces/open.js';
import { approximateOn } from './approx.js';
import { GeometricMedian } from './geometric-median.js';
import { bestOverK } from './k-median.js';
import { EXPANSION_LIMIT, mapDimensionsFor } from './options.js';
import { partitionItems, type Scheme, type SchemeResult, solveEach } from './scheme.js';

/** The share of ε by which the lifted medians may be off. */
const LIFT_SHARE = 1e-3;

export interface EuclideanScheme extends Scheme {
  points: Matrix;
  targetDimensions?: number;
  /** Draws the map, and nothing else. */
  mapRandom: Random;
}

interface Clustering {
  outcome: PartOutcome;
  /** Positions among the part's members. */
  clusters: Uint32Array[];
}

export async function solveEuclidean(scheme: EuclideanScheme): Promise<SchemeResult> {
  const { session, points, weights, epsilon } = scheme;
  const { run, backend } = session;
  const seed = await approximateOn(scheme, session, allItems(weights.length));
  const partition = await run.stage('decompose', () =>
    backend.withBalls(points, 'l2', (balls) => partitionItems(scheme, seed, balls)),
  );

  const tau = partition.parts.reduce((most, { value }) => Math.max(most, value), 0);
  const dimensions = Math.min(points.dimensions, scheme.targetDimensions ?? mapDimensionsFor(tau, epsilon));
  const images =
    dimensions < points.dimensions
      ? await run.stage('project', () => applyGaussianMap({ ...session, random: scheme.mapRandom }, points, dimensions))
      : points;

  const clusters: Uint32Array[] = [];
  const outcomes = await solveEach(scheme, partition, async (onCpu, members) => {
    const clustering = await clusterPart(onCpu, scheme, images, members);
    for (const positions of clustering.clusters) clusters.push(pick(members, positions));
    return clustering.outcome;
  });
  return {
    facilities: await run.stage('lift', () => lift(scheme, clusters)),
    partOf: partition.partOf,
    outcomes,
    dimensions,
  };
}

/** Lines 9 to 22. */
async function clusterPart(
  session: Session,
  scheme: EuclideanScheme,
  images: Matrix,
  members: Uint32Array,
): Promise<Clustering> {
  const { points, price, epsilon } = scheme;
  const approx = await approximateOn(scheme, session, members);
  const fallBack = (outcome: PartOutcome): Clustering => ({
    outcome,
    clusters: groupsOf(approx.labels, approx.sites.length),
  });
  if (session.run.outOfTime()) return fallBack('unfinished');
  if (images !== points && (await contracts(scheme, images, pick(members, approx.sites))))
    return fallBack('contracted');

  const limit = EXPANSION_LIMIT * approx.cost;
  const projected: PointProblem = {
    kind: 'points',
    metric: 'euclidean',
    sites: 'anywhere',
    points: copyRows(images, members),
    weights: pick(scheme.weights, members),
  };
  return withSpace(session, projected, async (open) => {
    const { layout, value, outcome } = await bestOverK(session, open.space, { price, epsilon, limit });
    if (outcome === 'unfinished' && value > approx.cost) return fallBack(outcome);
    return value > limit
      ? fallBack('expanded')
      : { outcome, clusters: groupsOf(inInputOrder(open, layout.labels), layout.count) };
  });
}

/** Whether the map shrinks a distance between two of the facilities by more than 1 + ε. */
async function contracts(
  { session, distance, epsilon }: Scheme,
  images: Matrix,
  facilities: Uint32Array,
): Promise<boolean> {
  for (const [index, one] of facilities.entries()) {
    await session.run.checkpoint();
    if (
      facilities
        .subarray(0, index)
        .some((other) => distance(one, other) > (1 + epsilon) * lengthBetween('l2', images, one, images, other))
    )
      return true;
  }
  return false;
}

/** Lines 24 to 26: each cluster's facility is its median in the original space. */
async function lift(
  { session, points, weights, epsilon }: EuclideanScheme,
  clusters: Uint32Array[],
): Promise<Facilities> {
  const { dimensions } = points;
  const data = new Float64Array(clusters.length * dimensions);
  for (const [facility, members] of clusters.entries()) {
    const median = new GeometricMedian(points, members, pick(weights, members));
    do await session.run.checkpoint();
    while (median.step(LIFT_SHARE * epsilon));
    data.set(median.centre.data, facility * dimensions);
  }
  return atPlaces({ data, dimensions });
}
