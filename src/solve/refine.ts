// Repeats the round with fresh partitions, so that the borders move, and keeps the cheapest layout by true cost.
import type { Session } from '../backend/session.js';
import { pick } from '../problem/groups.js';
import { type Budget, workFor } from './effort.js';
import { fitCount } from './fit-count.js';
import { openingCostOf } from './layout.js';
import { runRound } from './round.js';
import type { Layout, Space } from './space.js';

export interface RefineRequest {
  budget: Budget;
  /** With `count`, an estimate of the price at which that many would open. */
  price: number;
  count?: number;
  kappa?: number;
  keepParts?: boolean;
  /** Receives the share of the rounds that is done, and the best cost. */
  onProgress(fraction: number, cost?: number): void;
}

export interface Refined {
  layout: Layout;
  /** Of the first round. */
  partCount: number;
  partOfClient?: Uint32Array;
  dimensions?: number;
}

/** With a count, this share of the rounds runs at a price that is steered towards it, which lets facilities migrate far. */
const PRICED_SHARE = 0.5;
/** Up to this many facilities can all trade places within one region. */
const FEW_FACILITIES = 12;
/** Swaps take more work than median steps to gain as much. */
const WORK_AT_SITES = 1.7;
/** If a round changes nothing among so many, no later one will. */
const MANY_FACILITIES = 1000;

export async function refine(session: Session, space: Space, seed: Layout, request: RefineRequest): Promise<Refined> {
  const { run } = session;
  const { budget, count, kappa } = request;
  const costOf = (layout: Layout): number => {
    if (count === undefined) return layout.connectionCost + openingCostOf(space, layout, request.price);
    return layout.count === count ? layout.connectionCost : Infinity;
  };
  const { rounds } = budget;
  const pricedRounds = count === undefined ? Infinity : count <= FEW_FACILITIES ? 0 : Math.ceil(PRICED_SHARE * rounds);
  const heatAt = (round: number): number => budget.heat * Math.max(0, 1 - round / (rounds - 1));
  const fitted = (layout: Layout): Promise<Layout> =>
    run.stage('assign', () => fitCount(session, space, layout, count ?? layout.count));
  let { price } = request;
  let layout = pricedRounds === 0 ? await fitted(seed) : seed;
  const refined: Refined = { layout, partCount: 1 };

  for (let round = 0, gaining = true; round < (gaining ? 2 * rounds + 4 : rounds) && !run.outOfTime(); round++) {
    const keepCount = round >= pricedRounds;
    const before = costOf(refined.layout);
    const result = await runRound(session, space, layout, {
      price,
      keepCount,
      kappa,
      heat: [heatAt(round), heatAt(round + 1)],
      work: (clients, dimensions) =>
        (space.siteCount === undefined ? 1 : WORK_AT_SITES) * workFor(budget, clients, dimensions, layout.count),
      onProgress: (fraction) =>
        request.onProgress(Math.min(1, (round + fraction) / rounds), before < Infinity ? before : undefined),
    });
    if (round === 0) {
      refined.partCount = result.parts.length;
      refined.dimensions = result.dimensions;
      if (request.keepParts) refined.partOfClient = partOfEachClient(layout, result.parts);
    }
    if (count !== undefined && !keepCount) price *= priceFactor(layout.count, result.layout.count, count);
    layout = result.layout;
    if (round + 1 >= pricedRounds) layout = await fitted(layout);
    if (costOf(layout) < before || before === Infinity) {
      space.recycle?.(refined.layout);
      refined.layout = layout;
    }
    gaining = costOf(refined.layout) < (1 - budget.stillGaining) * before;
    if (layout.count > MANY_FACILITIES && costOf(layout) === before) break;
  }
  return refined;
}

/** Steers the count towards `goal`. Separate clusters give one count over a wide range of prices, which takes a leap to leave. */
function priceFactor(before: number, after: number, goal: number): number {
  if (after < goal && after === before) return 1 / 16;
  return Math.min(2, Math.max(0.5, (after / goal) ** 1.5));
}

function partOfEachClient({ count, labels }: Layout, parts: Uint32Array[]): Uint32Array {
  const partOf = new Uint32Array(count);
  parts.forEach((facilities, part) => facilities.forEach((facility) => (partOf[facility] = part)));
  return pick(partOf, labels);
}
