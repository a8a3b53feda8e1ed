// Proves a lower bound by column generation: optimise the dual over a few sites, then check all sites and add the
// overloaded ones.
import type { Goal, Problem } from '../problem/problem.js';
import type { Run } from '../problem/run.js';
import { Ascent } from './ascent.js';
import { OutOfTime, Pace } from './pace.js';
import { clientsOf, existingCount, type Incumbent, relax, sitePricesOf } from './relaxation.js';
import { type Share, sharesOf } from './shares.js';

const MOST_ROUNDS = 80;
/** A bound is of use after this many rounds. */
const USEFUL_ROUNDS = 3;
/** The search ends when the gap, or the gain of the last rounds, is this small: both as shares of the cost. */
const EAGER = { gap: 1e-6, gain: 1e-6, gainOverGap: 1e-3, rounds: 6 };
const CONTENT = { gap: 0.004, gain: 5e-4, gainOverGap: 0.12, rounds: 2 };
/** Anywhere, the same gap takes about four times the work. */
const CONTENT_ANYWHERE = { ...CONTENT, gap: 0.008 };
/**
 * Steps of work. Below `eager`, the search keeps to the stricter `EAGER` limits. No round starts once those after the
 * first have taken `most`, or `mostPerClient` for each client if that is more.
 */
const STEPS = { eager: 3e7, most: 1e9, mostPerClient: 1e4 };

/** A value that no solution of `problem` can beat. It is tighter the better `solution` is, and valid for any. */
export async function lowerBound(
  problem: Problem & { goal: Goal },
  solution: Incumbent,
  run: Run,
  show: Run['report'] = run.report.bind(run),
): Promise<number> {
  const least = (solution.penalty ?? Infinity) < Infinity ? 0 : priceOfOne(problem);
  let best = least;
  const report = (done: number): void => show('certify', (1 + done) / 2, solution.cost);
  report(0);
  try {
    if (solution.cost > best)
      for await (const bound of summedBounds({ problem, solution }, new Pace(run), report))
        if (bound > best) best = bound;
  } catch (error) {
    if (!(error instanceof OutOfTime)) throw error;
  }
  report(1);
  if (best <= solution.cost) return best;
  const cause =
    problem.kind === 'metric'
      ? 'The distance function must be symmetric and obey the triangle inequality.'
      : 'This is a fault in ufl-webgpu; please report it.';
  run.warn(`The lower bound ${best} exceeds the cost ${solution.cost}, so it proves nothing and is dropped. ${cause}`);
  return least;
}

/** Some facility must open, unless one stands already. */
function priceOfOne(problem: Problem & { goal: Goal }): number {
  if (problem.goal.kind === 'count' || existingCount(problem) > 0) return 0;
  return sitePricesOf(problem)?.reduce((least, price) => Math.min(least, price)) ?? problem.goal.price;
}

/** Proven bounds of the whole, as each share's are added to the best of those before it. */
async function* summedBounds(whole: Share, pace: Pace, report: (done: number) => void): AsyncGenerator<number> {
  const { count, at } = sharesOf(whole);
  for (let index = 0, total = 0; index < count; index++) {
    const before = total;
    for await (const bound of bounds(at(index), pace, (done) => report((index + done) / count))) {
      if (before + bound > total) {
        total = before + bound;
        yield total;
      }
    }
  }
}

/** One proven bound a round, until more rounds are not worth their work. */
async function* bounds(
  { problem, solution }: Share,
  pace: Pace,
  report: (done: number) => void,
): AsyncGenerator<number> {
  if (solution.cost === 0) return;
  await pace.pause();
  const clients = clientsOf(problem, solution);
  const relaxation = await relax(problem, solution, clients, pace);
  const ascent = new Ascent(problem.goal, solution, clients, relaxation, pace);
  const content = relaxation.anywhere ? CONTENT_ANYWHERE : CONTENT;
  const firstStep = pace.steps;
  pace.report = () => report(1 - 1 / (1 + (pace.steps - firstStep) / relaxation.sites.passSteps));
  let lastStep = Infinity;
  const gaps: number[] = [];
  let gap = 1;
  for (let round = 1; round <= MOST_ROUNDS && pace.steps < lastStep; round++) {
    const bound = await ascent.round(pace.steps < STEPS.eager ? 0 : gap);
    yield bound;
    pace.hasBound = round >= USEFUL_ROUNDS;
    if (round === 1) lastStep = pace.steps + Math.max(STEPS.most, STEPS.mostPerClient * clients.rows.length);
    gap = Math.min(gap, 1 - bound / solution.cost);
    gaps.push(gap);
    const enough = pace.steps < STEPS.eager ? EAGER : content;
    const gain = (gaps.at(-1 - enough.rounds) ?? Infinity) - gap;
    if (gap < enough.gap || gain < Math.max(enough.gain, enough.gainOverGap * gap)) return;
    pace.report();
  }
}
