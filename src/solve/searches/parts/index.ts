// Repeats the round with fresh partitions, so that the borders move, and keeps the cheapest layout by true cost.

import { pick } from '../../../problem/groups.js';
import { BUDGETS } from '../../effort.js';
import { fitCount } from '../../layout/fit-count.js';
import { openingCostOf } from '../../layout/layout.js';
import { runRound } from './round.js';
import type { Layout } from '../../spaces/space.js';
import { seedFor } from '../../steps/seed.js';
import type { Found, Search } from '../search.js';
import { PARTS, workFor } from './parameters.js';

export const searchParts: Search = async (session, space, request) => {
  const { run } = session;
  const { goal, kappa, report } = request;
  const budget = BUDGETS[request.effort];
  const count = goal.kind === 'count' ? goal.count : undefined;

  report('seed', 0.05);
  const { layout: seed, price: seedPrice } = await run.stage('seed', () =>
    seedFor(session, space, goal, request.start),
  );
  const costOf = (layout: Layout): number => {
    if (count === undefined) return layout.connectionCost + openingCostOf(space, layout, seedPrice);
    return layout.count === count ? layout.connectionCost : Infinity;
  };
  const { rounds } = budget;
  const pricedRounds =
    count === undefined ? Infinity : count <= PARTS.region.regionSize ? 0 : Math.ceil(PARTS.pricedShare * rounds);
  const heatAt = (round: number): number => budget.heat * Math.max(0, 1 - round / (rounds - 1));
  const fitted = (layout: Layout): Promise<Layout> =>
    run.stage('assign', () => fitCount(session, space, layout, count ?? layout.count));
  let price = seedPrice;
  let layout = pricedRounds === 0 ? await fitted(seed) : seed;
  const refined: Found = { layout, partCount: 1 };

  for (let round = 0, gaining = true; round < (gaining ? 2 * rounds + 4 : rounds) && !run.outOfTime(); round++) {
    const keepCount = round >= pricedRounds;
    const before = costOf(refined.layout);
    const result = await runRound(session, space, layout, {
      price,
      keepCount,
      kappa,
      heat: [heatAt(round), heatAt(round + 1)],
      work: (clients, dimensions) =>
        (space.siteCount === undefined ? 1 : PARTS.work.atSites) * workFor(budget, clients, dimensions, layout.count),
      onProgress: (fraction) =>
        report(
          'refine',
          0.15 + 0.85 * Math.min(1, (round + fraction) / rounds),
          before < Infinity ? before : undefined,
        ),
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
    if (layout.count > PARTS.manyFacilities && costOf(layout) === before) break;
  }
  return refined;
};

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
