// Finds where one more point, site, dimension or facility changes the steps that run, and checks that it is no cliff.
import { range } from '../../test/support/plain.js';
import { placesOf } from '../judges/audit.js';
import { costOf, modelOf } from '../judges/model.js';
import { withCount } from '../judges/reference.js';
import { MOST_EXCESS, START_OPERATIONS, THRESHOLD } from '../limits.js';
import { changed } from '../problems/changes.js';
import { FAMILIES } from '../problems/families.js';
import { randomFor } from '../problems/random.js';
import { routeOf } from '../trial.js';

const CASES = Object.keys(MOST_EXCESS).flatMap((effort) => Object.keys(FAMILIES).map((name) => ({ name, effort })));
const RUNGS = 6;
/** A step that depends on the result so far can come and go at every size, so the thresholds sought are capped. */
const MOST_BETWEEN_RUNGS = 2;
const MOST_BY_SOLVES = { fast: 2, default: 1, best: 0 };

function remembered(compute) {
  const answers = new Map();
  return (size) => answers.get(size) ?? answers.set(size, compute(size)).get(size);
}

/** Up to `most` sizes from `start` to `end` whose route differs from that of the next size. */
async function bisect(routeAt, start, end, most) {
  if (most === 0 || start >= end || (await routeAt(start)) === (await routeAt(end))) return [];
  let [low, high] = [start, end];
  while (high > low + 1) {
    // Small sizes are cheap, so the middle is the geometric one.
    const middle = Math.max(low + 1, Math.floor(Math.sqrt(low * high)));
    if ((await routeAt(middle)) === (await routeAt(low))) low = middle;
    else high = middle;
  }
  return [low, ...(await bisect(routeAt, high, end, most - 1))];
}

/** What a neighbour's solution costs in this problem. The two then differ by the search alone, and not by the input. */
function carriedCost(problem, neighbour) {
  const model = modelOf(problem);
  const { space, weightOf, clients } = model;
  const { dimensions } = problem.input;
  let places = placesOf(neighbour.problem, modelOf(neighbour.problem), neighbour.solution);
  if (space.median && dimensions !== neighbour.problem.input.dimensions)
    places = places.map((place, facility) => {
      const members = clients.filter((client) => neighbour.solution.labels[client] === facility);
      const resized = Float64Array.from(range(dimensions), (axis) => place[axis] ?? 0);
      return space.median(members, weightOf, resized);
    });
  const present = places.filter((place) => typeof place !== 'number' || place < space.sites);
  return costOf(model, withCount(model, present, randomFor('carried')));
}

function checkAcross(trial, below, above) {
  for (const [own, neighbour] of [
    [below, above],
    [above, below],
  ]) {
    const { problem, solution } = own;
    const what = `the cost here of the solution at size ${neighbour.size}, by ${routeOf(neighbour.solution)}`;
    const other = carriedCost(problem, neighbour);
    trial.compare(problem, 'cliff in cost', { cost: solution.cost, other, what, limit: THRESHOLD.excess });
    trial.compareOperations(
      problem,
      'cliff in operations',
      solution,
      neighbour.solution,
      THRESHOLD.operations,
      START_OPERATIONS,
    );
  }
}

export const thresholds = {
  count: () => CASES.length,
  isSlow: (_seed, number) => CASES[number].effort !== 'fast',
  traits: (_seed, number) => [CASES[number].name, CASES[number].effort],

  async run(trial, seed, number) {
    const { name, effort } = CASES[number];
    const { least, most, varies, at } = FAMILIES[name];
    const problemAt = (size) => changed(at(size, [seed, name]), { effort });
    const solvedAt = remembered(async (size) => {
      const problem = problemAt(size);
      return { size, problem, solution: await trial.solve(problem) };
    });
    const routeAt = (size) => solvedAt(size).then(({ solution }) => solution && routeOf(solution));
    // A call without time shows most of its route at a small part of the cost.
    const probeAt = remembered((size) => trial.call(changed(problemAt(size), { timeLimit: 0 })).then(routeOf));

    const ladder = range(RUNGS, (rung) => Math.round(least * (most / least) ** (rung / (RUNGS - 1))));
    const probed = [];
    for (let rung = 1; rung < RUNGS; rung++)
      probed.push(...(await bisect(probeAt, ladder[rung - 1], ladder[rung], MOST_BETWEEN_RUNGS)));
    // Whole solves then search the stretches between those thresholds, for steps that a probe skips.
    const hidden = [];
    for (const [stretch, end] of [...probed, most].entries()) {
      const start = stretch === 0 ? least : probed[stretch - 1] + 1;
      hidden.push(...(await bisect(routeAt, start, end, MOST_BY_SOLVES[effort] - hidden.length)));
    }

    for (const size of [...probed, ...hidden]) {
      const [below, above] = [await solvedAt(size), await solvedAt(size + 1)];
      if (!below.solution || !above.solution) continue;
      const [before, after] = [below, above].map(({ solution }) => routeOf(solution));
      const routes = before === after ? `within "${before}"` : `from "${before}" to "${after}"`;
      trial.notes.push(`Threshold in ${name}, ${effort}: after ${varies} = ${size}, ${routes}.`);
      checkAcross(trial, below, above);
    }
    if (probed.length + hidden.length === 0) trial.notes.push(`No threshold in ${name}, ${effort}.`);
  },
};
