// The default method, step by step. Opening the space has applied the map (Theorem 1.1), where there are coordinates.
import type { Session } from '../backend/session.js';
import type { Goal } from '../problem/problem.js';
import type { SearchOptions } from '../problem/types.js';
import { type Budget, BUDGETS, medianStepsFor } from './effort.js';
import { fitCount } from './fit-count.js';
import { firstLayout } from './grow.js';
import { layOut } from './layout.js';
import { refine, type Refined } from './refine.js';
import { likelyPrice, seedByCount, seedByPrice } from './seed.js';
import type { Layout, Space } from './space.js';

export interface PipelineRequest extends Pick<SearchOptions, 'effort' | 'kappa' | 'keepParts'> {
  goal: Goal;
  /** A layout to start from, with no more facilities than the goal needs. */
  start?: Layout;
  report(stage: string, fraction: number, cost?: number): void;
}

export async function runPipeline(session: Session, space: Space, request: PipelineRequest): Promise<Refined> {
  const { run } = session;
  const { goal, kappa, keepParts, report } = request;
  const budget = BUDGETS[request.effort ?? 'default'];
  const count = goal.kind === 'count' ? goal.count : undefined;

  // A rough solution (Lemma 5.2).
  report('seed', 0.05);
  const { layout: seed, price } = await run.stage('seed', () => seedFor(session, space, request));

  // Rounds of: hierarchy, repair and partition (Algorithms 1 to 3), then a search of each part and its lift (Algorithm 4).
  const onProgress = (fraction: number, cost?: number): void => report('refine', 0.15 + 0.75 * fraction, cost);
  const refined = await refine(session, space, seed, { budget, price, count, kappa, keepParts, onProgress });

  // Geometric medians in the original space (Lemma 5.1), and each client's true nearest.
  report('finish', 0.9);
  const polished = await run.stage('finish', () => polish(space, refined.layout, budget));
  return { ...refined, layout: await run.stage('finish', () => assignExactly(session, space, polished, count)) };
}

async function seedFor(
  session: Session,
  space: Space,
  { goal, start }: PipelineRequest,
): Promise<{ layout: Layout; price: number }> {
  const first = start ?? (await firstLayout(space, session.random));
  if (goal.kind === 'count') return seedByCount(session, space, first, goal.count);
  const price = space.sitePrices ? likelyPrice(space.sitePrices) : goal.price;
  return { layout: await seedByPrice(session, space, first, price), price };
}

type Draft = Pick<Layout, 'facilities' | 'labels'>;

/** It uses `layout` up: the labels that come back are only hints. */
async function polish(space: Space, layout: Layout, budget: Budget): Promise<Draft> {
  const { facilities, labels, connectionCost } = layout;
  space.recycle?.(layout);
  if (!space.polish || connectionCost === 0) return layout;
  return {
    facilities: await space.polish(
      facilities,
      medianStepsFor(budget, labels.length, facilities.centres.dimensions),
      labels,
    ),
    labels,
  };
}

/** Gives every client a facility that is truly nearest, and leaves no facility idle that could serve. */
async function assignExactly(
  session: Session,
  space: Space,
  { facilities, labels }: Draft,
  count?: number,
): Promise<Layout> {
  let layout = await layOut(space, facilities, { accuracy: 'exact', hints: labels });
  for (let attempt = 2; count !== undefined && layout.count !== count; attempt--) {
    layout = await fitCount(session, space, layout, count);
    layout = await layOut(space, layout.facilities, { accuracy: 'exact', hints: layout.labels }, attempt === 0);
  }
  return layout;
}
