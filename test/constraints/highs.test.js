// Every combination of limits, on small random problems up to 98% full, against HiGHS.
import { expect, test } from 'vitest';
import { Random } from '../../src/problem/random.ts';
import { audit, optimumOf, randomCase } from './cases.js';

const TRIALS = Number(process.env.UFL_TRIALS ?? 16);
const KINDS = ['anywhere', 'points', 'sites', 'metric', 'matrix'];

/** What is wrong with the answer, if anything. Free facilities must do as well as those at the points. */
async function faultOf(problem) {
  const optimum = optimumOf(problem);
  const solution = await problem.solve({ certify: true }).catch((error) => error);
  if (solution instanceof Error)
    return solution.code === 'infeasible' && optimum === Infinity ? undefined : `${optimum}, but ${solution.stack}`;
  audit(problem, solution);
  const slack = 1e-7 * (1 + solution.cost);
  const allowed = problem.kind === 'anywhere' ? 1.005 : 1;
  if (solution.cost > allowed * optimum + slack) return `the cost ${solution.cost} is above ${optimum}`;
  if (problem.kind !== 'anywhere' && solution.cost < optimum - slack) return `the cost is below ${optimum}`;
  if (!(solution.lowerBound <= optimum + slack)) return `the bound ${solution.lowerBound} is above ${optimum}`;
}

test.each(KINDS)('%s: answers are feasible and optimal, bounds are valid, and refusals are right', async (kind) => {
  const faults = [];
  for (let seed = 0; seed < TRIALS; seed++) {
    const problem = randomCase(new Random(1000 * KINDS.indexOf(kind) + seed), kind);
    const fault = await faultOf(problem).catch((error) => error.stack);
    if (fault) faults.push(`seed ${seed} (${Object.keys(problem.options)}): ${fault}`);
  }
  expect(faults.join('\n')).toBe('');
});
