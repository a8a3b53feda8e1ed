// The seed solution (Lemma 5.2): Meyerson's rule, in batches. Each batch opens facilities at clients drawn in
// proportion to what they pay. How the cost fell so far, read as a power of the count, sizes the next batch.
import type { Session } from '../../backend/session.js';
import { openingCostsOf } from '../../problem/evaluate.js';
import { allItems, sumOf } from '../../problem/groups.js';
import { termsOf } from '../goal.js';
import {
  allStandAlone,
  countNeedy,
  drawFacilities,
  excessOf,
  firstLayout,
  withMore,
  withOwnFacilities,
} from '../layout/grow.js';
import { layOut, selectFacilities } from '../layout/layout.js';
import type { Facilities, Layout, Space } from '../spaces/space.js';
import type { Goal } from '../../problem/problem.js';

const SEED = {
  /** A batch multiplies the count by this at most, or by twice this while the count is far too low. */
  growth: 4,
  /** A batch that would add less than this share of the count is left to the local search. */
  negligible: 0.1,
  /** The local search lowers the connection cost to about this share of the seed's. */
  searchFactor: 0.8,
  /** The seed ends after this many batches, whatever they reached. */
  mostBatches: 40,
  /** This batch first asks whether nearly every client needs its own facility. Earlier ones are cheap on any data. */
  probingBatch: 3,
  /** A count is overshot by this share: closing a facility is easy, and finding a cluster that was missed is not. */
  surplus: 0.3,
  /** Where prices differ, the seed grows at the price that this share of the sites stays under. */
  cheapShare: 0.1,
  /** Growth ends if a median step leaves under this share of the clients who pay more than a facility costs. */
  needyAfterMedians: 0.25,
  /** The exponent of a `Trend`: what is assumed before the first batch, and the bounds on what is measured. */
  exponent: { first: 0.5, least: 0.005, most: 4 },
};

/** Near a count k the connection cost is about `excess` · (count / k)^−`exponent`. */
interface Trend {
  count: number;
  excess: number;
  exponent: number;
}

/** What one more facility would save after the local search. */
function marginalGain({ count, excess, exponent }: Trend): number {
  return (SEED.searchFactor * exponent * excess) / count;
}

function trendAfter(before: Trend, count: number, excess: number): Trend {
  const exponent = Math.log(before.excess / excess) / Math.log(count / before.count);
  if (!Number.isFinite(exponent)) return { count, excess, exponent: before.exponent };
  const { least, most } = SEED.exponent;
  return { count, excess, exponent: Math.min(most, Math.max(least, exponent)) };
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
  const terms = termsOf(space, { kind: 'price', price });
  const costOf = (known: Layout): number => openingCostsOf(terms, known.facilities.sites) + known.connectionCost;
  let excess = excessOf(space, layout);
  let trend: Trend = { count: layout.count, excess: sumOf(excess), exponent: SEED.exponent.first };
  for (let batch = 0; batch < SEED.mostBatches && trend.excess > price; batch++) {
    if (batch === SEED.probingBatch && (await allStandAlone(space, excess, price, random)))
      return withOwnFacilities(space, layout, excess, price);
    const ideal = layout.count * (marginalGain(trend) / price) ** (1 / (1 + trend.exponent));
    const isFarTooLow = ideal > 2 * SEED.growth * layout.count;
    const largest = (isFarTooLow ? 2 : 1) * SEED.growth * layout.count;
    let wanted = Math.min(ideal, largest) - layout.count;
    if (wanted < Math.max(1, SEED.negligible * layout.count)) {
      // The trend misses clients who alone pay more than a facility costs.
      wanted = Math.min(countNeedy(excess, price), SEED.growth * layout.count);
      if (wanted < Math.max(1, (SEED.negligible * layout.count) / 10)) break;
      // Medians may be much nearer to those clients than any other client is.
      if (space.polish && wanted > layout.count) {
        const medians = await space.polish(layout.facilities, 1);
        const polished = await layOut(space, medians, { accuracy: 'close', hints: layout.labels });
        const stillNeedy = countNeedy(excessOf(space, polished), price);
        if (stillNeedy < SEED.needyAfterMedians * countNeedy(excess, price)) return polished;
      }
      for (let client = 0; client < excess.length; client++) if (excess[client] <= price) excess[client] = 0;
    }
    const drawn = drawFacilities(space, layout.facilities, excess, Math.round(wanted), random);
    const grown = await withMore(space, layout, affordable(space, drawn, Math.max(price, trend.excess / wanted)));
    if (grown.count <= layout.count || costOf(grown) > (1 + SEED.negligible) * costOf(layout)) break;
    space.recycle?.(layout);
    layout = grown;
    excess = excessOf(space, layout, excess);
    trend = trendAfter(trend, layout.count, sumOf(excess));
  }
  return layout;
}

function affordable({ sitePrices }: Space, facilities: Facilities, most: number): Facilities {
  if (!sitePrices) return facilities;
  const { sites } = facilities;
  const cheap = allItems(sites.length).filter((index) => sitePrices[sites[index]] <= most);
  return selectFacilities(facilities, cheap);
}

/** Where prices differ, good solutions use the cheap sites. */
function likelyPrice(sitePrices: Float64Array): number {
  const sorted = sitePrices.slice().sort();
  return sorted.subarray(Math.floor(SEED.cheapShare * sorted.length)).find((price) => price > 0) ?? 0;
}

/** Grows to somewhat over `goal`, or until no facility would help. Estimates the price at which `goal` would open. */
async function seedByCount(
  { random }: Session,
  space: Space,
  layout: Layout,
  goal: number,
): Promise<{ layout: Layout; price: number }> {
  const count = Math.round(goal + SEED.surplus * (goal - space.existing.sites.length));
  let excess = excessOf(space, layout);
  let trend: Trend = { count: layout.count, excess: sumOf(excess), exponent: SEED.exponent.first };
  for (let batch = 0; batch < SEED.mostBatches && layout.count < count && trend.excess > 0; batch++) {
    const batchesLeft = Math.ceil(Math.log(count / layout.count) / Math.log(SEED.growth));
    const wanted = Math.ceil(count / SEED.growth ** (batchesLeft - 1)) - layout.count;
    space.recycle?.(layout);
    const drawn = drawFacilities(space, layout.facilities, excess, Math.max(1, wanted), random);
    layout = await withMore(space, layout, drawn);
    excess = excessOf(space, layout, excess);
    if (layout.count > (1 + SEED.negligible) * trend.count) trend = trendAfter(trend, layout.count, sumOf(excess));
  }
  return { layout, price: marginalGain(trend) * (trend.count / goal) ** (1 + trend.exponent) };
}
