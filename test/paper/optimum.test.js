// `method: 'paper'` against optima that are known by other means.
import { describe, expect, test } from 'vitest';
import { solve, solveMetric } from '../../src/index.ts';
import { readPoints } from '../../src/io/index.ts';
import { Random } from '../../src/problem/random.ts';
import {
  allSolutions,
  anywhereInstance,
  DISTANCES,
  frameFor,
  pick,
  randomWeights,
  range,
  rowSource,
  sum,
} from '../support/instances.js';
import { audit, auditAssignment } from '../solve/audit.js';
import { hasSharedData, referenceRows, sharedPath } from '../support/shared-data.js';
import { lineInstance } from './line.js';

const PAPER = { method: 'paper', threads: 1 };

function expectWithin(epsilon, { cost, stats }, optimum) {
  expect(cost / optimum).toBeLessThanOrEqual(1 + epsilon);
  const { enumerated, searched, contracted, expanded, unfinished } = stats.paper;
  expect(enumerated + searched + contracted + expanded + unfinished).toBe(stats.parts);
}

test.each([1, 2, 5])(
  'Algorithm 4 is within 1 + ε of the best of all partitions in %i dimensions',
  async (dimensions) => {
    const random = new Random(dimensions);
    for (let done = 0; done < 8;) {
      const { problem, best } = anywhereInstance(random, {
        metric: 'euclidean',
        dimensions,
        clients: 7,
        frame: frameFor(random, 'euclidean'),
      });
      if (problem.existing || !problem.goal.price) continue;
      const options = {
        ...PAPER,
        weights: problem.weights,
        openingCost: problem.goal.price,
        epsilon: pick(random, [0.01, 0.1, 0.5]),
        seed: done++,
      };
      const solution = audit(problem.points, options, await solve(problem.points, options));
      expectWithin(options.epsilon, solution, best.cost);
      expect(solution.stats.paper.enumerated).toBe(solution.stats.parts);
    }
  },
);

test.each(Object.keys(DISTANCES))('Algorithm 5 finds the best of all sets of sites under %s', async (metric) => {
  const random = new Random(metric.length);
  for (let seed = 0; seed < 6; seed++) {
    const rows = range(10, rowSource(random, metric, metric === 'haversine' ? 2 : 3));
    const costs = rows.map((row) => rows.map((site) => DISTANCES[metric](row, site)));
    const weights = randomWeights(random, rows.length);
    const price = (sum(costs.flat()) / 100) * 10 ** (2 * random.uniform() - 1);
    const [best] = allSolutions({ costs, standing: 0, weights, goal: { kind: 'price', price } });
    const options = { ...PAPER, weights, openingCost: price, seed };
    const byFunction = await solveMetric(rows.length, (i, j) => costs[i][j], options);
    auditAssignment(byFunction, (client, facility) => costs[client][byFunction.sites[facility]], {
      weights,
      paid: price * byFunction.count,
    });
    expectWithin(1e-9, byFunction, best.cost);
    const atPoints = { ...options, metric, sites: 'points' };
    expectWithin(1e-6, audit(rows, atPoints, await solve(rows, atPoints)), best.cost);
  }
});

describe.each([0.05, 3, 200])('on a line at price %f', (price) => {
  test.each([0.1, 0.3])('both algorithms are within 1 + %f', async (epsilon) => {
    for (const count of [15, 60, 200]) {
      const { places, rows, options: posed, optimum } = lineInstance(new Random(count), count, 3, price);
      const options = { ...PAPER, ...posed, epsilon };
      for (const solution of [
        audit(rows, options, await solve(rows, options)),
        await solveMetric(count, (i, j) => Math.abs(places[i] - places[j]), options),
      ]) {
        expectWithin(epsilon, solution, optimum);
        expect(solution.cost / optimum).toBeGreaterThan(1 - 1e-9);
      }
    }
  });
});

test('the map is chosen from ε, and the lifted solution is within 1 + ε', async () => {
  const { rows, options: posed, optimum } = lineInstance(new Random(1), 200, 256, 3);
  const options = { ...PAPER, ...posed, epsilon: 0.3 };
  const solution = audit(rows, options, await solve(rows, options));
  expectWithin(0.3, solution, optimum);
  expect(solution.stats.targetDimensions).toBeLessThan(128);
  expect(solution.stats.paper.searched).toBeGreaterThan(1);
});

test('a large part is enumerated through a sampled coreset where ε allows a small one', async () => {
  for (let seed = 0; seed < 5; seed++) {
    const { places, rows, options: posed, optimum } = lineInstance(new Random(seed), 200, 2, 3000);
    const options = { ...PAPER, ...posed, epsilon: 0.7, kappa: 10, seed };
    for (const solution of [
      await solve(rows, options),
      await solveMetric(200, (i, j) => Math.abs(places[i] - places[j]), options),
    ]) {
      expectWithin(0.7, solution, optimum);
      expect(solution.stats.paper).toMatchObject({ enumerated: 1, searched: 0 });
    }
  }
});

test('Algorithm 5 opens a site that is no client of the part', async () => {
  const star = (i, j) => (i === 0 || j === 0 ? 1 : 2);
  for (const leaves of [5, 30]) {
    const { sites, cost } = await solveMetric(1 + leaves, star, {
      ...PAPER,
      openingCost: 10,
      weights: range(1 + leaves, (item) => Math.sign(item)),
    });
    expect([Array.from(sites), cost]).toEqual([[0], 10 + leaves]);
  }
});

test.each([
  ['one point', [[3, 4]], 2, 1, 2],
  ['equal points', range(40, () => [1, 1]), 2, 1, 2],
  ['a price at which all open', range(300, (row) => [row, row % 7]), 1e-9, 300, 300e-9],
  ['a price at which one opens', range(101, (row) => [row]), 1e9, 1, 1e9 + 2550],
])('%s', async (_name, rows, openingCost, count, cost) => {
  const distance = (i, j) => DISTANCES.euclidean(rows[i], rows[j]);
  for (const solution of [
    await solve(rows, { ...PAPER, openingCost }),
    await solveMetric(rows.length, distance, { ...PAPER, openingCost }),
  ]) {
    expect(solution.count).toBe(count);
    expect(solution.cost / cost).toBeCloseTo(1, 8);
  }
});

test.runIf(hasSharedData())('pcb3038 is split, and within 2% of the best known cost', async () => {
  const { file, openingCost, bestAnywhere } = referenceRows().find((row) => row.file.includes('pcb3038'));
  const { points } = await readPoints(sharedPath(file));
  const solution = audit(points, { openingCost }, await solve(points, { ...PAPER, openingCost }));
  expectWithin(0.02, solution, bestAnywhere);
  expect(solution.stats.paper.searched).toBeGreaterThan(3);
});
