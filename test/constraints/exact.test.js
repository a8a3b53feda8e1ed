// Small problems at sites end at the proven optimum. The judge here is dynamic programming over the loads.
import { expect, test } from 'vitest';
import { solveMatrix } from '../../src/index.ts';
import { Random } from '../../src/problem/random.ts';
import { range, sum } from '../support/instances.js';
import { audit } from './cases.js';

const TRIALS = Number(process.env.UFL_TRIALS ?? 8);

/** The least cost with two sites. It keeps the cheapest way to each pair of loads, so whole weights keep it small. */
function optimumOf(costs, { weights, capacity, penalty }) {
  const withSites = (sites) => {
    let ways = [{ loads: [0, 0], cost: 0 }];
    weights.forEach((weight, client) => {
      const cheapest = new Map();
      for (const way of ways) {
        for (const choice of [0, 1, 'unserved']) {
          const loads = way.loads.map((load, index) => (index === choice ? load + weight : load));
          const cost = way.cost + weight * (choice === 'unserved' ? penalty : costs[client][sites[choice]]);
          const key = loads[0] + Math.PI * loads[1];
          if (Math.max(...loads) <= capacity && !(cheapest.get(key)?.cost <= cost)) cheapest.set(key, { loads, cost });
        }
      }
      ways = [...cheapest.values()];
    });
    return ways.reduce((least, { cost }) => Math.min(least, cost), Infinity);
  };
  return Math.min(...range(costs[0].length).flatMap((second) => range(second, (first) => withSites([first, second]))));
}

function crowdedTable(random, clients, weightOf) {
  const sites = 3 + random.below(6);
  const costs = range(clients, () => range(sites, () => 1 + 99 * random.uniform()));
  const weights = range(clients, weightOf);
  return { costs, options: { k: 2, penalty: 1000, weights, capacity: 0.35 * sum(weights) } };
}

test.each([
  ['whole', (random) => crowdedTable(random, 10 + random.below(26), () => 1 + random.below(9))],
  ['fractional', (random) => crowdedTable(random, 10, () => 1 + 9 * random.uniform())],
])('two facilities that hold 70% of %s weights serve the best clients', async (_, draw) => {
  for (let seed = 0; seed < TRIALS; seed++) {
    const { costs, options } = draw(new Random(seed));
    const solution = await solveMatrix(costs, { ...options, threads: 1, certify: true });
    audit({ costs, byIndex: true, options }, solution);
    expect(solution.cost / optimumOf(costs, options), `seed ${seed}`).toBeCloseTo(1, 9);
    expect(solution.gap).toBe(0);
  }
});

test('fractional weights are proven at 35 clients too, and the fast effort takes the step as well', async () => {
  const random = new Random(1);
  const { costs, options } = crowdedTable(random, 35, () => 1 + 9 * random.uniform());
  const stepsOf = ({ stats }) => stats.plan.map(({ step }) => step);
  const proven = await solveMatrix(costs, { ...options, threads: 1, certify: true });
  const fast = await solveMatrix(costs, { ...options, threads: 1, effort: 'fast' });
  expect(proven.gap).toBe(0);
  expect(stepsOf(proven)).toContain('exact');
  expect(stepsOf(fast)).toContain('exact');
  expect(fast.cost).toBeGreaterThanOrEqual(proven.cost * (1 - 1e-9));
});

test.each(['fast', 'default'])('%s proves that demands cannot be packed, though their sum fits', async (effort) => {
  const costs = range(4, (client) => [client, 1, 2]);
  await expect(solveMatrix(costs, { k: 2, capacity: 10, demands: [7, 5, 4, 4], effort })).rejects.toMatchObject({
    code: 'infeasible',
    message: expect.stringMatching(/no solution with 2 facilities: this is proven/),
  });
});
