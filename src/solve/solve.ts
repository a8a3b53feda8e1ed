// From a checked problem to the solution that the caller gets.
import { DEFAULT_SEED } from '../backend/engine.js';
import type { Session } from '../backend/session.js';
import { lowerBound } from '../certify/index.js';
import { UflError } from '../problem/errors.js';
import type { Goal, Problem } from '../problem/problem.js';
import type { Matrix, SolutionBase, SolveOptions, Stats } from '../problem/types.js';
import { openingCostOf } from './layout/layout.js';
import { runPaper } from './paper/index.js';
import { checkMethod } from './paper/options.js';
import { runPipeline } from './pipeline.js';
import type { Found } from './searches/search.js';
import { choosePrice } from './steps/price.js';
import { inInputOrder, NO_MAP, type OpenSpace, openSpace } from './spaces/open.js';

export interface AnySolution extends SolutionBase {
  facilities?: Matrix<Float64Array>;
  sites?: Int32Array;
}

export type MethodOptions = Omit<SolveOptions, 'existing' | 'sites'>;

/** It may be called many times in one session: it frees what it takes. */
export function solveProblem(session: Session, problem: Problem, options: MethodOptions): Promise<AnySolution> {
  const { run } = session;
  const report = (stage: string, fraction: number, cost?: number): void =>
    run.report(stage, options.certify ? fraction / 2 : fraction, cost);
  return session.cpu.arena.scope(async () => {
    report('prepare', 0);
    checkMethod(problem, options);
    const byPaper = options.method === 'paper';
    const open = await openSpace(session, problem, byPaper ? NO_MAP : options);
    const goal = problem.goal ?? { kind: 'price', price: await choosePrice(open.space) };
    const found =
      byPaper && goal.kind === 'price'
        ? await runPaper(session, problem, open, { ...options, price: goal.price, report })
        : await runPipeline(session, open.space, { ...options, goal, report });
    const solution = present(session, problem, open, goal, found, options);
    if (!options.certify) return solution;
    const bound = await run.stage('certify', () => lowerBound({ ...problem, goal }, solution, run));
    return { ...solution, lowerBound: bound, gap: bound === solution.cost ? 0 : solution.cost / bound - 1 };
  });
}

function present(
  { run, backend }: Session,
  problem: Problem,
  open: OpenSpace,
  goal: Goal,
  refined: Found & Pick<Stats, 'paper'>,
  options: MethodOptions,
): AnySolution {
  const { space } = open;
  const { layout, partOfClient } = refined;
  const distances = inInputOrder(open, layout.distances);
  const unserved = space.forbidden === undefined ? -1 : distances.indexOf(space.forbidden);
  if (unserved >= 0)
    throw new UflError(
      'infeasible',
      `No ${layout.count} sites were found that can serve every client; the client of row ${unserved} was left.`,
    );

  const { weights } = problem;
  let connectionCost = 0;
  for (let input = 0; input < distances.length; input++)
    connectionCost += weights ? weights[input] * distances[input] : distances[input];
  const opened = layout.count - space.existing.sites.length;
  const paid = goal.kind === 'price' ? openingCostOf(space, layout, goal.price) : 0;
  const price = goal.kind === 'price' ? goal.price : 0;
  return {
    count: layout.count,
    ...open.present(layout.facilities),
    labels: inInputOrder(open, layout.labels),
    distances,
    openingCost: space.sitePrices && opened > 0 ? paid / opened : price,
    connectionCost,
    cost: paid + connectionCost,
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
      ...(refined.paper ? { paper: refined.paper } : {}),
    },
  };
}
