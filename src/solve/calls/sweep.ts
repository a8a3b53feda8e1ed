// Count and cost over a range of prices. The dearest is solved first, and each solution starts the next.
import type { Session } from '../../backend/session.js';
import { openingCostsOf } from '../../problem/evaluate.js';
import { firstEffort } from '../../problem/options.js';
import type { PointProblem } from '../../problem/problem.js';
import type { SolveOptions, SweepRow } from '../../problem/types.js';
import { Follower } from '../follow.js';
import { termsOf } from '../goal.js';
import { openAsPlanned } from '../solve.js';
import { choosePrice, type ChosenPrice } from '../steps/price/index.js';
import type { Layout } from '../spaces/space.js';

/** Multiples of the price that would be chosen from the data. */
const DEFAULT_FACTORS = [1 / 32, 1 / 16, 1 / 8, 1 / 4, 1 / 2, 1, 2, 4, 8];

export async function sweepPrices(
  session: Session,
  problem: PointProblem,
  given: number[] | undefined,
  options: SolveOptions,
): Promise<SweepRow[]> {
  // The lowest price decides how the points are best held.
  const goal = given && ({ kind: 'price', price: given.reduce((a, b) => Math.min(a, b), Infinity) } as const);
  const { open, profile } = await openAsPlanned(session, { ...problem, goal }, options);
  const { space } = open;
  const chosen = await choosePrice(session, space);
  const prices = given ?? DEFAULT_FACTORS.map((factor) => factor * chosen.price);
  const descending = [...new Set(prices)].sort((a, b) => b - a);
  const found: { sites: Uint32Array; connectionCost: number }[] = [];
  let start: Layout | undefined;
  for (const [step, price] of descending.entries()) {
    const report = (_stage: string, fraction: number): void =>
      session.run.report('sweep', (step + fraction) / descending.length);
    const priced = { ...problem, goal: { kind: 'price', price } } as const;
    const task = { session, problem: priced, settings: options, open };
    const follower = new Follower(task, profile);
    start = (await follower.pass({ goal: priced.goal, effort: firstEffort(options.effort), start, report })).layout;
    if (step === 0) follower.warnOfUnused();
    found.push({ sites: start.facilities.sites, connectionCost: follower.evaluate(start).connectionCost });
  }
  session.run.report('sweep', 1);

  // Any solution is valid at any price. Taking the best of all makes the count fall as the price rises.
  const rows = prices.map<SweepRow>((openingCost) =>
    found
      .map(({ sites, connectionCost }) => ({
        openingCost,
        count: sites.length,
        connectionCost,
        cost: openingCostsOf(termsOf(space, { kind: 'price', price: openingCost }), sites) + connectionCost,
      }))
      .reduce((best, row) => (row.cost < best.cost ? row : best)),
  );
  markSuggested(rows, chosen);
  return rows;
}

function markSuggested(rows: SweepRow[], { price, plateau }: ChosenPrice): void {
  if (!plateau) return;
  const offBy = ({ openingCost }: SweepRow): number => Math.abs(Math.log(openingCost / price));
  const inRange = rows.filter(({ openingCost }) => plateau.lowest < openingCost && openingCost < plateau.highest);
  const [nearest] = inRange.sort((a, b) => offBy(a) - offBy(b));
  if (nearest) nearest.suggested = true;
}
