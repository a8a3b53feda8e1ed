// `method: 'paper'`: Algorithm 4 where facilities may stand anywhere, and Algorithm 5 where they stand at the points.
import type { Cloud } from '../../backend/backend.js';
import { DEFAULT_SEED } from '../../backend/engine.js';
import { pick } from '../../problem/groups.js';
import { costOf, lengthBetween } from '../../problem/metrics.js';
import { copyRows, rowCount } from '../../problem/points.js';
import type { MetricProblem, PointProblem } from '../../problem/problem.js';
import { Random } from '../../problem/random.js';
import { DEFAULT_EPSILON } from '../../reduce/target-dimensions.js';
import { layOut } from '../layout/layout.js';
import type { Found, SearchRequest } from '../searches/search.js';
import type { Task } from '../steps/index.js';
import { solveAnyMetric } from './any-metric.js';
import { solveEuclidean } from './euclidean.js';
import { kappaFor } from './options.js';
import type { Scheme } from './scheme.js';

/** The problem has passed `checkMethod`. */
export async function runPaper(
  { session, problem, open, settings }: Task,
  { goal, report }: SearchRequest,
): Promise<Found> {
  const { targetDimensions, epsilon = DEFAULT_EPSILON, kappa = kappaFor(epsilon), seed = DEFAULT_SEED } = settings;
  const price = goal.kind === 'price' ? goal.price : 0;
  const { space } = open;
  const cloud = space.prepared?.cloud;
  const items = cloud
    ? pointItems(problem as PointProblem, cloud, open.clientOfInput!)
    : metricItems(problem as MetricProblem);
  const onProgress = (fraction: number): void => report('search', 0.1 + 0.8 * fraction);
  // The session's numbers are kept for the map, so that it is the one that `project` draws from the same seed.
  const scheme = {
    ...items,
    session: { ...session, random: new Random(-1 - seed) },
    weights: space.weights,
    price,
    epsilon,
    kappa,
    onProgress,
  };

  report('decompose', 0.05);
  const anywhere = cloud && space.siteCount === undefined;
  const found = await (anywhere
    ? solveEuclidean({ ...scheme, points: cloud.points, targetDimensions, mapRandom: session.random })
    : solveAnyMetric(scheme, space));
  report('finish', 0.9);
  const layout = await session.run.stage('finish', () => layOut(space, found.facilities, { accuracy: 'exact' }));

  const paper = { epsilon, kappa, enumerated: 0, searched: 0, contracted: 0, expanded: 0, unfinished: 0 };
  for (const outcome of found.outcomes) paper[outcome]++;
  const partition = { count: found.outcomes.length, partOfClient: found.partOf, dimensions: found.dimensions };
  return { layout, partition, paper };
}

type Items = Pick<Scheme, 'distance' | 'restrict'>;

function pointItems(
  { points: input, metric }: PointProblem,
  { points, geometry }: Cloud,
  clientOfInput: Uint32Array,
): Items {
  const inputOf = new Uint32Array(rowCount(points));
  clientOfInput.forEach((client, row) => (inputOf[client] = row));
  return {
    distance: (a, b) => costOf(geometry, lengthBetween(geometry.norm, points, a, points, b)),
    restrict: (items, weights) => ({
      kind: 'points',
      metric,
      sites: 'points',
      points: copyRows(input, pick(inputOf, items)),
      weights,
    }),
  };
}

function metricItems({ distance, existing }: MetricProblem): Items {
  return {
    distance,
    restrict: (items, weights) => ({
      kind: 'metric',
      count: items.length,
      distance: (a, b) => distance(items[a], items[b]),
      weights,
      existing,
    }),
  };
}
