// From a checked problem to the solution that the caller gets.
import { DEFAULT_SEED } from '../backend/engine.js';
import type { Session } from '../backend/session.js';
import { certificate, isOptimal, lowerBound } from '../certify/index.js';
import { UflError } from '../problem/errors.js';
import { demandsOf, poseLimits, type Shape } from '../problem/limits.js';
import { checkMetric } from '../problem/metric-check.js';
import type { Goal, Problem } from '../problem/problem.js';
import type { Matrix, SolutionBase, SolveOptions, Stats } from '../problem/types.js';
import { boundWithLimits } from './constraints/bound.js';
import { Network } from './constraints/network.js';
import { serviceOf } from './constraints/service.js';
import { copyOf, openingCostOf } from './layout/layout.js';
import { runPaper } from './paper/index.js';
import { checkMethod } from './paper/options.js';
import { keepImproving, runFromStart } from './pipeline.js';
import type { Found } from './searches/search.js';
import { choosePrice } from './steps/price/index.js';
import { type GivenStart, openStart, renumber, type Start } from './steps/start.js';
import { inInputOrder, NO_MAP, type OpenSpace, openSpace } from './spaces/open.js';

export interface AnySolution extends SolutionBase {
  facilities?: Matrix<Float64Array>;
  sites?: Int32Array;
}

export type MethodOptions = Omit<SolveOptions, 'existing' | 'sites' | 'start'> & { start?: GivenStart };

/** With `certify`, the first pass leaves the rest of a time limit to the bound. */
const TIME_BEFORE_BOUND = 0.6;

/** It may be called many times in one session: it frees what it takes. */
export function solveProblem(session: Session, problem: Problem, options: MethodOptions): Promise<AnySolution> {
  const { run } = session;
  const byPaper = options.method === 'paper';
  const unlimited = options.effort === 'unlimited';
  const show = (stage: string, fraction: number, cost?: number): void =>
    run.report(stage, unlimited ? run.shareOfTime : fraction, cost);
  const report: typeof show = (stage, fraction, cost) => show(stage, options.certify ? fraction / 2 : fraction, cost);
  return session.cpu.arena.scope(async () => {
    report('prepare', 0);
    checkMethod(problem, options);
    const provable = problem.kind !== 'metric' || (await checkMetric(run, problem));
    const certify = options.certify && provable;
    const open = await openSpace(session, problem, byPaper ? NO_MAP : options);
    const { goal, automaticPrice } = await settleGoal(session, problem, open);
    const shape = shapeOf(problem, open);
    const limits = poseLimits(options, shape);
    const network = limits && (await Network.over(session, open, problem, limits));
    const start = options.start === undefined ? undefined : await openStart(open, options.start, network);
    const request = { ...options, goal, network, start: start && copyOf(start.layout) };
    const posed = {
      problem,
      goal,
      automaticPrice,
      network,
      start,
      open: network?.outward ?? open,
      demands: demandsOf(options, shape),
    };
    let found = await run.withinShare<Found>(certify ? TIME_BEFORE_BOUND : 1, () =>
      byPaper && goal.kind === 'price'
        ? runPaper(session, problem, open, { ...options, price: goal.price, report })
        : runFromStart(session, open.space, { ...request, report }),
    );
    let solution = present(session, posed, found, options);
    if (certify && !isOptimal(solution.cost, found.lowerBound ?? 0, found.wholeCosts)) {
      const bound = await run.stage('certify', () =>
        network
          ? boundWithLimits(session, network, { ...problem, goal }, { layout: found.layout, solution }, show)
          : lowerBound({ ...problem, goal }, solution, run, show),
      );
      found.lowerBound = Math.max(bound, found.lowerBound ?? 0);
    }
    if (unlimited) {
      found = await keepImproving(session, open.space, request, found);
      solution = present(session, posed, found, options);
    }
    return certify ? { ...solution, ...certificate(solution.cost, found.lowerBound ?? 0, found.wholeCosts) } : solution;
  });
}

async function settleGoal(
  session: Session,
  { goal }: Problem,
  { space }: OpenSpace,
): Promise<Pick<Posed, 'goal' | 'automaticPrice'>> {
  if (goal) return { goal };
  const { price, plateau } = await session.run.stage('price', () => choosePrice(session, space));
  return { goal: { kind: 'price', price }, automaticPrice: plateau ? 'plateau' : 'none' };
}

function shapeOf(problem: Problem, { space, clientOfInput, siteOfInput }: OpenSpace): Shape {
  return {
    clients: (clientOfInput ?? space.weights).length,
    sites: siteOfInput?.length ?? space.siteCount,
    existing: problem.kind === 'points' ? space.existing.sites.length : space.existing.sites,
  };
}

interface Posed extends Pick<Stats, 'automaticPrice'> {
  problem: Problem;
  open: OpenSpace;
  goal: Goal;
  network?: Network;
  start?: Start;
  demands?: Float64Array;
}

function present(
  { run, backend }: Session,
  { problem, open, goal, automaticPrice, network, start, demands }: Posed,
  refined: Found & Pick<Stats, 'paper'>,
  options: MethodOptions,
): AnySolution {
  const { space } = open;
  const { partOfClient } = refined;
  const layout = start ? renumber(refined.layout, start, space.existing.sites.length) : refined.layout;
  const distances = inInputOrder(open, layout.distances);
  const unserved = space.forbidden === undefined || network ? -1 : distances.indexOf(space.forbidden);
  if (unserved >= 0)
    throw new UflError(
      'infeasible',
      `No ${layout.count} sites were found that can serve every client, but it is not proven that there are none. ` +
        `The client of row ${unserved} was left.`,
    );

  const labels = inInputOrder(open, layout.labels);
  const terms = { weights: problem.weights, demands, penalty: options.penalty };
  const service = serviceOf({ labels, distances }, layout.count, terms);
  const opened = layout.count - space.existing.sites.length;
  const paid = goal.kind === 'price' ? openingCostOf(network ?? space, layout, goal.price) : 0;
  const price = goal.kind === 'price' ? goal.price : 0;
  return {
    count: layout.count,
    ...open.present(layout.facilities),
    labels,
    distances,
    openingCost: space.sitePrices && opened > 0 ? paid / opened : price,
    ...service,
    cost: paid + service.connectionCost + service.penaltyCost,
    ...(options.keepParts
      ? { parts: partOfClient ? inInputOrder(open, partOfClient) : new Uint32Array(distances.length) }
      : {}),
    backend: backend.name,
    seed: options.seed ?? DEFAULT_SEED,
    stats: {
      seconds: { ...run.seconds, solve: run.elapsed },
      search: refined.search ?? 'paper',
      parts: refined.partCount,
      targetDimensions: refined.dimensions ?? layout.facilities.centres.dimensions,
      stoppedEarly: run.stoppedEarly,
      ...(automaticPrice ? { automaticPrice } : {}),
      ...(refined.paper ? { paper: refined.paper } : {}),
    },
  };
}
