// The default method, step by step. Opening the space has prepared the points and applied the map (Theorem 1.1).
import type { Session } from '../backend/session.js';
import { isOptimal } from '../certify/index.js';
import { firstEffort } from '../problem/options.js';
import type { SolveOptions } from '../problem/types.js';
import type { Network } from './constraints/network.js';
import { costUnder } from './goal.js';
import { copyOf } from './layout/layout.js';

import type { SolveFreely } from './searches/capacity/seed.js';
import type { Found, SearchRequest } from './searches/search.js';
import type { Layout, Space } from './spaces/space.js';
import { chooseSearch } from './steps/choose.js';
import { finish } from './steps/finish.js';
import { START, withoutIdle } from './steps/start.js';

export type PipelineRequest = Omit<SearchRequest, 'effort'> &
  Pick<SolveOptions, 'effort' | 'targetDimensions'> & {
    /** Present where the problem has limits. Layouts are then the network's. */
    network?: Network;
  };

/** The share of the progress bar that the search fills. */
const SEARCH_SHARE = 0.9;

/** One pass. For `unlimited` it is the first, and `keepImproving` makes the others. */
export async function runPipeline(session: Session, space: Space, request: PipelineRequest): Promise<Found> {
  const { goal } = request;
  const effort = firstEffort(request.effort);
  const report: SearchRequest['report'] = (stage, fraction, cost) =>
    request.report(stage, SEARCH_SHARE * fraction, cost);
  if (request.network) {
    // Loaded on demand, to keep the entry light.
    const { searchCapacity, SEED_SHARE } = await import('./searches/capacity/index.js');
    const solveFreely: SolveFreely = (free, freeGoal, freeEffort) =>
      runPipeline(session, free, {
        ...request,
        network: undefined,
        start: undefined,
        goal: freeGoal,
        effort: freeEffort,
        report: (stage, fraction) => report(stage, SEED_SHARE * fraction),
      });
    return searchCapacity(session, request.network, { ...request, effort, report }, solveFreely);
  }
  const search = chooseSearch(space, { ...request, effort });
  const found = await search(session, space, { ...request, effort, report });

  request.report('finish', SEARCH_SHARE);
  if (found.isFinished) return found;
  const count = goal.kind === 'count' ? goal.count : undefined;
  const layout = await session.run.stage('finish', () => finish(session, space, found.layout, effort, count));
  return { search: 'parts', ...found, layout };
}

/** The first pass from a caller's start. A short search shows whether the usual one has much to gain. */
export async function runFromStart(session: Session, space: Space, request: PipelineRequest): Promise<Found> {
  const { goal, start } = request;
  if (!start || request.network || (goal.kind === 'count' && start.count !== goal.count))
    return runPipeline(session, space, request);
  const effort = firstEffort(request.effort);
  const costOf = (layout: Layout): number => costUnder(goal, space, layout);
  const given = goal.kind === 'count' ? copyOf(start) : await withoutIdle(space, copyOf(start));
  const share = effort === 'fast' ? 1 : START.progressShare;
  let found = await runPipeline(session, space, {
    ...request,
    effort: 'fast',
    report: (stage, fraction, cost) => request.report(stage, share * fraction, cost),
  });
  const isProven = found.lowerBound === Infinity;
  const gain = 1 - costOf(found.layout) / costOf(given);
  if (!isProven && (effort === 'best' || (effort === 'default' && gain > START.worthSearching)))
    found = await runPipeline(session, space, {
      ...request,
      start: found.layout,
      report: (stage, fraction, cost) => request.report(stage, share + (1 - share) * fraction, cost),
    });
  const leastGain = effort === 'best' || found.lowerBound === Infinity ? 0 : START.worthMoving;
  return costOf(found.layout) < (1 - leastGain) * costOf(given) ? found : { ...found, layout: given };
}

/** Starts pass after pass from the best layout, until the time is up or that layout is proven optimal. */
export async function keepImproving(
  session: Session,
  space: Space,
  request: Omit<PipelineRequest, 'report'>,
  first: Found,
): Promise<Found> {
  const { run } = session;
  const { goal } = request;
  const costOf = (layout: Layout): number => costUnder(goal, request.network ?? space, layout);
  let { layout, lowerBound = 0, wholeCosts } = first;
  let shown = costOf(layout);
  const report = (cost = Infinity): void => run.report('improve', run.shareOfTime, (shown = Math.min(shown, cost)));
  const searches = new Set(first.search?.split('+'));
  while (!isOptimal(costOf(layout), lowerBound, wholeCosts) && !run.outOfTime()) {
    report();
    const found = await runPipeline(session, space, {
      ...request,
      effort: 'best',
      start: copyOf(layout),
      report: (_stage, _fraction, cost) => report(cost),
    });
    if (costOf(found.layout) < costOf(layout)) layout = found.layout;
    report(costOf(layout));
    lowerBound = Math.max(lowerBound, found.lowerBound ?? 0);
    wholeCosts ||= found.wholeCosts;
    found.search?.split('+').forEach((name) => searches.add(name));
  }
  return { ...first, layout, lowerBound, wholeCosts, search: [...searches].join('+') };
}
