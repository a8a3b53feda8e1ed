import { expect, test } from 'vitest';
import { assign, solve, solveMatrix } from '../../src/index.ts';
import { Random } from '../../src/problem/random.ts';
import { range, sum } from '../support/instances.js';
import { audit, randomCase, rowsOf } from './cases.js';

const onWarning = (message) => expect(message).toMatch(/^A capacity binds/);
const cloud = (random, count) => range(count, () => [random.gaussian(), random.gaussian()]);

test.each([{ k: 30 }, { openingCost: 8, sites: 'points' }, { k: 10, capacity: 170 }])(
  'after one point in a hundred changes, labels stay and the cost is that of a fresh solve, with %o',
  async (goal) => {
    const random = new Random(1);
    const options = { ...goal, threads: 1 };
    const before = cloud(random, 1500);
    const after = before.map((point, row) => (row % 100 === 0 ? cloud(random, 1)[0] : point));
    const old = await solve(before, options);
    const warm = await solve(after, { ...options, start: old.facilities });
    expect(warm.cost).toBeLessThan(1.003 * (await solve(after, options)).cost);
    expect(old.labels.filter((label, row) => label === warm.labels[row]).length).toBeGreaterThan(0.94 * 1500);
  },
);

test('a poor start is searched as usual', async () => {
  const points = cloud(new Random(2), 1500);
  const start = points.slice(0, 20).map(([x, y]) => [x / 100 + 2, y / 100]);
  const warm = await solve(points, { k: 20, start });
  expect(warm.cost).toBeLessThan(1.005 * (await solve(points, { k: 20 })).cost);
  expect(warm.cost).toBeLessThan(sum([...(await assign(points, start)).distances]));
});

test('facilities keep their numbers as far as the count allows', async () => {
  const points = [0, 100, 200].flatMap((x) => [[x - 1], [x], [x + 1]]);
  const placesFrom = async (start, more) => [
    ...(await solve(points, { openingCost: 10, start, ...more })).facilities.data,
  ];
  expect(await placesFrom([[203], [2], [96]])).toEqual([200, 0, 100]);
  expect(await placesFrom([[203], [1e6], [96], [2]])).toEqual([200, 0, 100]);
  expect(await placesFrom([[101], [203], [2]], { existing: [[101]], sites: 'points' })).toEqual([101, 200, 0]);
  const costs = [
    [0, 9, 9],
    [9, 0, 9],
    [9, 9, 0],
  ];
  expect([...(await solveMatrix(costs, { k: 3, start: [2, 0] })).sites]).toEqual([2, 0, 1]);
});

test.each(['anywhere', 'points', 'sites', 'metric', 'matrix'])(
  '%s: a solution handed back gets no dearer',
  async (kind) => {
    let solved = 0;
    for (let seed = 0; seed < 10; seed++) {
      const problem = randomCase(new Random(seed), kind);
      if (seed % 2)
        for (const name of ['capacity', 'existingCapacity', 'maxDistance', 'penalty']) delete problem.options[name];
      const first = await problem.solve().catch((error) => void expect(error.code).toBe('infeasible'));
      if (!first?.count) continue;
      const start = problem.byIndex ? first.sites : rowsOf(first.facilities);
      const second = await problem.solve({ start, effort: 'fast', seed: 2, onWarning });
      audit(problem, second);
      expect(second.cost, `seed ${seed}`).toBeLessThanOrEqual(first.cost * (1 + 1e-9));
      solved++;
    }
    expect(solved).toBeGreaterThan(5);
  },
);
