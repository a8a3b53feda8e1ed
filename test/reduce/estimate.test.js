import { expect, test } from 'vitest';
import { createSolver, estimateCost, project, solve } from '../../src/index.ts';
import { samplePoints } from '../../src/io/samples.ts';
import { Random } from '../../src/problem/random.ts';
import { range } from '../support/instances.js';
import { lineInstance } from '../paper/line.js';

const FAST = { effort: 'fast', threads: 1 };
const SHEET = samplePoints({ shape: 'manifold', count: 300, dimensions: 256, intrinsicDimensions: 4, seed: 99 });

async function seedsWithin(epsilon, points, options, cost) {
  const estimates = await Promise.all(
    range(10, (seed) => estimateCost(points, { ...FAST, ...options, epsilon, seed })),
  );
  expect(estimates[0].targetDimensions).toBeLessThan(points.dimensions ?? points[0].length);
  return estimates.filter((estimate) => Math.abs(estimate.cost / cost - 1) <= epsilon).length;
}

test.each([0.1, 0.05])('the optimum of a weighted line is estimated within %f in 9 of 10 seeds', async (epsilon) => {
  const { rows, options, optimum } = lineInstance(new Random(99), 100, 600, 50);
  expect(await seedsWithin(epsilon, rows, options, optimum)).toBeGreaterThanOrEqual(9);
});

test.each([
  ['euclidean', 10],
  ['cosine', 4],
])('the %s cost of a curved sheet is estimated within 0.1 in 9 of 10 seeds', async (metric, openingCost) => {
  const { cost } = await solve(SHEET, { ...FAST, metric, openingCost });
  expect(await seedsWithin(0.1, SHEET, { metric, openingCost }, cost)).toBeGreaterThanOrEqual(9);
});

test("it is the images' cost, at the price that solve chooses for the points", async () => {
  const solver = createSolver({ threads: 1 });
  const estimate = await solver.estimateCost(SHEET, { effort: 'fast', targetDimensions: 2, seed: 3 });
  await solver.dispose();
  const { openingCost, cost } = await solve(SHEET, FAST);
  const images = await project(SHEET, { targetDimensions: 2, seed: 3 });
  expect(estimate).toMatchObject({ openingCost, targetDimensions: 2, seed: 3, stoppedEarly: false });
  expect(estimate.cost / (await solve(images, { ...FAST, openingCost })).cost).toBeCloseTo(1, 1.4);
  expect(estimate.cost).toBeLessThan(0.9 * cost);
});

test.each(['euclidean', 'haversine'])('in two dimensions nothing is projected: %s', async (metric) => {
  const points = samplePoints({ count: 200 });
  const { cost } = await solve(points, { ...FAST, metric });
  expect(await estimateCost(points, { ...FAST, metric })).toMatchObject({ cost, targetDimensions: 2 });
});

test.each([
  [/k has no meaning for estimateCost/, { k: 2 }],
  [/sites has no meaning/, { sites: 'points' }],
  [/manhattan/, { metric: 'manhattan' }],
  [/haversine/, { metric: 'haversine', targetDimensions: 1 }],
  [/row 0 has length 0/, { metric: 'cosine', targetDimensions: 1 }],
  [/openingCost must be/, { openingCost: -1 }],
  [/weights must hold/, { weights: [1] }],
])('refuses: %s', (message, options) =>
  expect(
    estimateCost(
      [
        [0, 0],
        [1, 2],
      ],
      options,
    ),
  ).rejects.toThrow(message),
);
