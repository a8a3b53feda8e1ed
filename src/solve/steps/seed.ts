// The seed solution (Lemma 5.2): Meyerson's rule, in batches. Each batch opens facilities at clients drawn in proportion to
// what they pay. How the cost fell so far, read as a power of the count, says how large the next batch should be.
import type { Session } from '../../backend/session.js';
import { allItems, sumOf } from '../../problem/groups.js';

import {
  allStandAlone,
  countNeedy,
  drawFacilities,
  excessOf,
  firstLayout,
  withMore,
  withOwnFacilities,
} from '../layout/grow.js';
import { layOut, openingCostOf, selectFacilities } from '../layout/layout.js';
import type { Facilities, Layout, Space } from '../spaces/space.js';
import type { Goal } from '../../problem/problem.js';

const GROWTH = 4;
/** A batch that would add less than this share is left to the local search. */
const NEGLIGIBLE = 0.1;
/** The local search lowers the connection cost to about this share of the seed's. */
const SEARCH_FACTOR = 0.8;
const MOST_BATCHES = 40;
/** Batches before this one are cheap whatever the data. */
const PROBING_BATCH = 3;
/** Closing a facility too many is easy, and finding a cluster that was missed is not. */
const SURPLUS = 0.3;
const CHEAP_SHARE = 0.1;

/** Near a count k the connection cost is about `excess` · (count / k)^−`exponent`. */
interface Trend {
  count: number;
  excess: number;
  exponent: number;
}

/** What one more facility would save after the local search. */
function marginalGain({ count, excess, exponent }: Trend): number {
  return (SEARCH_FACTOR * exponent * excess) / count;
}

function trendAfter(before: Trend, count: number, excess: number): Trend {
  const exponent = Math.log(before.excess / excess) / Math.log(count / before.count);
  return {
    count,
    excess,
    exponent: Number.isFinite(exponent) ? Math.min(4, Math.max(0.005, exponent)) : before.exponent,
  };
}

/** A rough solution, grown from `start` if there is one, and the price at which to refine it. */
export async function seedFor(
  session: Session,
  space: Space,
  goal: Goal,
  start?: Layout,
): Promise<{ layout: Layout; price: number }> {
  const first = start ?? (await firstLayout(space, session.random));
  if (goal.kind === 'count') return seedByCount(session, space, first, goal.count);
  const price = space.sitePrices ? likelyPrice(space.sitePrices) : goal.price;
  return { layout: await seedByPrice(session, space, first, price), price };
}

/** Adds facilities to `layout` for as long as they earn their price. */
export async function seedByPrice({ random }: Session, space: Space, layout: Layout, price: number): Promise<Layout> {
  const costOf = (candidate: Layout): number => openingCostOf(space, candidate, price) + candidate.connectionCost;
  let excess = excessOf(space, layout);
  let trend: Trend = { count: layout.count, excess: sumOf(excess), exponent: 0.5 };
  for (let batch = 0; batch < MOST_BATCHES && trend.excess > price; batch++) {
    if (batch === PROBING_BATCH && (await allStandAlone(space, excess, price, random)))
      return withOwnFacilities(space, layout, excess, price);
    const ideal = layout.count * (marginalGain(trend) / price) ** (1 / (1 + trend.exponent));
    let wanted = Math.min(ideal, (ideal > 2 * GROWTH * layout.count ? 2 : 1) * GROWTH * layout.count) - layout.count;
    if (wanted < Math.max(1, NEGLIGIBLE * layout.count)) {
      // The trend misses clients who alone pay more than a facility costs. Medians may be much nearer to them than any client is.
      wanted = Math.min(countNeedy(excess, price), GROWTH * layout.count);
      if (wanted < Math.max(1, (NEGLIGIBLE * layout.count) / 10)) break;
      if (space.polish && wanted > layout.count) {
        const polished = await layOut(space, await space.polish(layout.facilities, 1), {
          accuracy: 'close',
          hints: layout.labels,
        });
        if (countNeedy(excessOf(space, polished), price) < countNeedy(excess, price) / 4) return polished;
      }
      for (let client = 0; client < excess.length; client++) if (excess[client] <= price) excess[client] = 0;
    }
    const drawn = drawFacilities(space, layout.facilities, excess, Math.round(wanted), random);
    const grown = await withMore(space, layout, affordable(space, drawn, Math.max(price, trend.excess / wanted)));
    if (grown.count <= layout.count || costOf(grown) > (1 + NEGLIGIBLE) * costOf(layout)) break;
    space.recycle?.(layout);
    layout = grown;
    excess = excessOf(space, layout, excess);
    trend = trendAfter(trend, layout.count, sumOf(excess));
  }
  return layout;
}

function affordable({ sitePrices }: Space, facilities: Facilities, most: number): Facilities {
  return sitePrices
    ? selectFacilities(
        facilities,
        allItems(facilities.sites.length).filter((index) => sitePrices[facilities.sites[index]] <= most),
      )
    : facilities;
}

/** Where prices differ, good solutions use the cheap sites. */
export function likelyPrice(sitePrices: Float64Array): number {
  const sorted = sitePrices.slice().sort();
  return sorted.subarray(Math.floor(CHEAP_SHARE * sorted.length)).find((price) => price > 0) ?? 0;
}

/** Adds facilities until there are somewhat over `goal` or none would help, and estimates the price at which `goal` would open. */
export async function seedByCount(
  { random }: Session,
  space: Space,
  layout: Layout,
  goal: number,
): Promise<{ layout: Layout; price: number }> {
  const count = Math.round(goal + SURPLUS * (goal - space.existing.sites.length));
  let excess = excessOf(space, layout);
  let trend: Trend = { count: layout.count, excess: sumOf(excess), exponent: 0.5 };
  for (let batch = 0; batch < MOST_BATCHES && layout.count < count && trend.excess > 0; batch++) {
    const batchesLeft = Math.ceil(Math.log(count / layout.count) / Math.log(GROWTH));
    const wanted = Math.ceil(count / GROWTH ** (batchesLeft - 1)) - layout.count;
    space.recycle?.(layout);
    layout = await withMore(
      space,
      layout,
      drawFacilities(space, layout.facilities, excess, Math.max(1, wanted), random),
    );
    excess = excessOf(space, layout, excess);
    if (layout.count > (1 + NEGLIGIBLE) * trend.count) trend = trendAfter(trend, layout.count, sumOf(excess));
  }
  return { layout, price: marginalGain(trend) * (trend.count / goal) ** (1 + trend.exponent) };
}
