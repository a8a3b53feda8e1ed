// Theorem 1.1 put to use: the optimal value of the points' images stands for that of the points.
import type { Session } from '../../backend/session.js';
import { UflError } from '../../problem/errors.js';
import { embed } from '../../problem/metrics.js';
import type { PointProblem } from '../../problem/problem.js';
import type { Metric, SearchOptions, Solution } from '../../problem/types.js';
import { applyGaussianMap, checkPoints, type ProjectOptions } from '../../reduce/project.js';
import { chooseDimensions } from '../../reduce/target-dimensions.js';
import { choosePrice } from '../steps/price/index.js';
import { solveProblem } from '../solve.js';
import { withSpace } from '../spaces/open.js';

/** Options of `estimateCost`. */
export interface EstimateOptions
  extends ProjectOptions, Pick<SearchOptions, 'weights' | 'effort' | 'timeLimit' | 'finishSignal'> {
  /** The price of a facility. Default: the one that `solve` chooses. */
  openingCost?: number;
  /** Default `euclidean`. Latitude and longitude are never projected. */
  metric?: Exclude<Metric, 'manhattan'>;
}

/** The result of `estimateCost`: the figures of a solution for the projected points. */
export interface CostEstimate extends Pick<
  Solution,
  'cost' | 'count' | 'openingCost' | 'connectionCost' | 'backend' | 'seed'
> {
  /** The dimension of the map; the input's own where nothing was projected. */
  targetDimensions: number;
  /** Whether `timeLimit` or `finishSignal` cut the search short. */
  stoppedEarly: boolean;
}

export async function estimateCost(
  session: Session,
  problem: PointProblem,
  options: EstimateOptions,
): Promise<CostEstimate> {
  const { run } = session;
  const { metric } = problem;
  if (metric === 'manhattan')
    throw new UflError(
      'invalid-option',
      'The cost cannot be estimated under the manhattan metric: a Gaussian map keeps Euclidean distances only.',
    );
  if (metric === 'haversine' && options.targetDimensions === 1) {
    throw new UflError(
      'invalid-option',
      'targetDimensions cannot be 1 under the haversine metric: latitude and longitude are never projected.',
    );
  }
  run.report('project', 0);
  await checkPoints(run, problem.points);
  const points = metric === 'cosine' ? embed(problem.points, metric, 'points') : problem.points;
  const dimensions = await chooseDimensions(points, options, run);
  let posed = problem;
  if (dimensions < points.dimensions && metric !== 'haversine') {
    const goal = problem.goal ?? {
      kind: 'price',
      price: (await withSpace(session, problem, ({ space }) => choosePrice(session, space))).price,
    };
    posed = {
      ...problem,
      goal,
      points: await session.cpu.arena.scope(() => applyGaussianMap(session, points, dimensions)),
    };
  }
  const { cost, count, openingCost, connectionCost, backend, seed } = await solveProblem(session, posed, {
    effort: options.effort,
    seed: options.seed,
  });
  run.report('done', 1, cost);
  return {
    cost,
    count,
    openingCost,
    connectionCost,
    targetDimensions: posed.points.dimensions,
    stoppedEarly: run.stoppedEarly,
    backend,
    seed,
  };
}
