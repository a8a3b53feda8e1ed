// Which steps solve a problem. Every routing rule stands here, and docs/architecture.md shows the same table.
import type { Problem } from '../problem/problem.js';
import type { FiniteEffort, Metric, SolveOptions } from '../problem/types.js';
import type { Profile } from './profile.js';
import type { Condition, StepName } from './steps/index.js';
import type { Storage } from './steps/prepare.js';

export type Method = Pick<SolveOptions, 'method' | 'kappa' | 'targetDimensions'>;

export interface Step {
  name: StepName;
  reason: string;
  /** The step runs only if one of these holds for the result so far. */
  when?: Condition[];
}

export interface Plan {
  storage: Storage;
  /** They know the objective, and no hard constraint. */
  steps: Step[];
  /** They follow where the result of those breaks a constraint. */
  constrained: Step[];
}

/** `pairs` of client and site up to which `table` is the better search, and the most `axes` of a map. */
const BY_EFFORT = {
  fast: { pairs: { points: 1e4, metric: 1e6, graph: 2.5e5, inReach: 1e6 }, pathSteps: 2e7, axes: 32 },
  default: { pairs: { points: 1e5, metric: 1e6, graph: 4e6, inReach: 1e7 }, pathSteps: 1e8, axes: 64 },
  best: { pairs: { points: 4e6, metric: 1e6, graph: 1.6e7, inReach: 2e7 }, pathSteps: 5e8, axes: 128 },
};

/** With fewer pairs of client and site than this, branch and bound follows the search under constraints. */
export const EXACT_PAIRS = 3000;

export function plan(problem: Problem, profile: Profile, effort: FiniteEffort, asked: Method = {}): Plan {
  const { clients, sites, dimensions } = profile;
  const isFree = sites === Infinity;
  const forcedAxes = isFree ? asked.targetDimensions : undefined;
  const isForced = asked.kappa !== undefined || forcedAxes !== undefined;
  const grid = !isForced && isDense(problem, profile) ? profile.shape?.grid : undefined;
  const map = problem.kind === 'points' ? mapFor(problem.metric, profile, effort, forcedAxes) : undefined;
  const triesAllSites = effort === 'best' || clients * dimensions <= 2 ** 20;
  const hasSitePrices = problem.goal?.kind === 'price' && problem.goal.sitePrices !== undefined;

  const search = (storage: Storage, ...steps: Step[]): Plan => ({
    storage,
    steps: [
      ...steps,
      step('finish', 'facilities need their medians, and clients their exact nearest', 'unfinished'),
      step('exchange', 'it checks the search against the true problem', 'unproven'),
    ],
    constrained: constrainedSteps(problem, profile, effort),
  });
  if (asked.method === 'paper')
    return { storage: {}, steps: [step('paper', 'the method is "paper"')], constrained: [] };
  if (problem.kind === 'table' || problem.kind === 'pairs') return search({}, step('table', 'the costs are a table'));
  if (isForced) return search({ map }, step('parts', 'kappa or targetDimensions asks for parts'));
  if (profile.isTable || fitsTable(problem, profile, effort))
    return search({ asTable: true }, step('table', `${clients} clients and ${sites} sites make a small table`));
  if (grid && isFree)
    return search(
      { grid, isUnsorted: true },
      step('batches', 'the points have many intrinsic dimensions'),
      effort === 'fast' ? AFTER_BATCHES.needy : AFTER_BATCHES.needyOrLumpy,
    );
  if (grid && !hasSitePrices && !profile.hasStart)
    return search(
      { grid, isUnsorted: !triesAllSites, map },
      step('shortlist', 'the points have many intrinsic dimensions, so the best sites lie near medians'),
      triesAllSites ? step('parts', 'there is time to try all sites') : AFTER_BATCHES.needy,
    );
  const parts = step('parts', 'the problem can be split into parts');
  // Finding all clients' neighbours takes every pair where no tree helps.
  if (effort === 'fast' || problem.kind === 'metric' || clients > (dimensions <= 10 ? 1e5 : 1e4))
    return search({ map }, parts);
  return search({ map }, parts, step('neighbours', 'the clusters hold few clients each', 'smallClusters'));
}

const step = (name: StepName, reason: string, ...when: Condition[]): Step =>
  when.length > 0 ? { name, reason, when } : { name, reason };

const AFTER_BATCHES = {
  needy: step('parts', 'some clients pay more than a facility costs', 'needy'),
  needyOrLumpy: step('parts', 'some clients or groups could use a facility of their own', 'needy', 'lumpy'),
};

function constrainedSteps(
  { kind, constraints, penalty = Infinity }: Problem,
  { clients, sites, hasStart }: Profile,
  effort: FiniteEffort,
): Step[] {
  if (!constraints) return [];
  const hasFewPairs = clients * (sites === Infinity ? clients : sites) <= BY_EFFORT[effort].pairs.inReach;
  const exact = step(
    'exact',
    'the problem is small enough for branch and bound',
    effort === 'fast' ? 'broken' : 'unproven',
  );
  const canList = hasFewPairs || kind === 'pairs' || kind === 'graph';
  const covers = constraints.maxDistance < penalty && canList && !hasStart;
  return [
    ...(covers ? [step('cover', 'a constraint binds, and the pairs within maxDistance can be listed')] : []),
    step(hasStart ? 'adapt' : 'capacity', 'a constraint binds', 'unfinished'),
    ...(clients * sites < EXACT_PAIRS ? [exact] : []),
  ];
}

/**
 * With many intrinsic dimensions a cluster has many neighbours, so that neither parts nor trees help. But where most
 * facilities serve a client or two, they stand at clients, as `parts` puts them.
 */
export function isDense({ goal }: Problem, { clients, shape }: Profile): boolean {
  if (!shape || shape.intrinsicDimension < 6) return false;
  if (goal?.kind === 'count') return 4 * goal.count <= clients;
  return !goal || goal.sitePrices !== undefined || goal.price >= 0.8 * shape.spacing;
}

function fitsTable(
  { kind }: Problem,
  { clients, sites, dimensions, pathSteps }: Profile,
  effort: FiniteEffort,
): boolean {
  const { pairs, pathSteps: mostSteps } = BY_EFFORT[effort];
  // Measuring a pair in 256 dimensions takes as long as searching it.
  if (pathSteps === undefined)
    return clients * sites * (1 + dimensions / 256) <= (kind === 'metric' ? pairs.metric : pairs.points);
  // With so few clients or sites, a search for paths from each is no more work than the rounds of `parts`.
  const searches = Math.min(clients, sites);
  if (searches <= 400) return clients * sites <= BY_EFFORT.best.pairs.graph;
  return clients * sites <= pairs.graph && searches * pathSteps <= mostSteps;
}

/** Small inputs are solved in less time than finding a map takes. */
export function mapFor(
  metric: Metric,
  { clients, dimensions }: Pick<Profile, 'clients' | 'dimensions'>,
  effort: FiniteEffort,
  forcedAxes?: number,
): Storage['map'] {
  const pays = forcedAxes === undefined ? clients >= 1500 && dimensions >= 24 : forcedAxes < dimensions;
  if (!pays || metric === 'manhattan') return undefined;
  return { axes: forcedAxes ?? BY_EFFORT[effort].axes, isExact: forcedAxes !== undefined };
}
