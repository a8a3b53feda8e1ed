// The public calls on one adapter, against the CPU backend and against float64 loops.
import { afterAll, expect, test } from 'vitest';
import { createSolver } from '../../src/index.ts';
import { expectClose } from '../backend/kernel-suite.js';
import { audit, rowsOf } from '../solve/audit.js';
import { denseCloud, outcomeOf, sheet } from './solutions.js';

const AGREEMENT = 0.005;
const COUNT = 700;
const onGlobe = (value, _row, axis) => (axis ? 300 * value - 150 : 140 * value - 70);

// With dozens of facilities, the luck of a search averages out.
const PROBLEMS = {
  'one dimension': [sheet(COUNT, 1), { openingCost: 0.08 }],
  'the plane': [sheet(COUNT, 2), { openingCost: 0.25 }],
  '19 dimensions': [sheet(COUNT, 19), { openingCost: 0.4 }],
  'a projection from 40 dimensions': [sheet(1601, 40), { openingCost: 2 }],
  'a forced projection': [sheet(COUNT, 8), { openingCost: 0.3, targetDimensions: 5 }],
  'a price chosen from the data': [sheet(COUNT, 3), {}],
  k: [sheet(COUNT, 3), { k: 50 }],
  weights: [sheet(COUNT, 7), { openingCost: 1, weights: Array.from({ length: COUNT }, (_, row) => row % 7) }],
  existing: [sheet(COUNT, 2), { openingCost: 0.25, existing: rowsOf(sheet(9, 2, undefined, 2)) }],
  'sites at the points': [sheet(COUNT, 7), { openingCost: 0.3, sites: 'points' }],
  'listed sites': [sheet(COUNT, 2), { openingCost: 0.25, sites: sheet(301, 2, undefined, 2) }],
  'manhattan in the plane': [sheet(COUNT, 2), { openingCost: 0.3, metric: 'manhattan' }],
  'manhattan in 7 dimensions': [sheet(COUNT, 7), { openingCost: 0.6, metric: 'manhattan' }],
  cosine: [sheet(COUNT, 7), { openingCost: 0.3, metric: 'cosine' }],
  haversine: [sheet(COUNT, 2, onGlobe), { openingCost: 5000, metric: 'haversine' }],
};

const HARD = {
  '1e9 added': [(value) => value + 1e9, 0.3],
  'a scale of 1e-20': [(value) => value * 1e-20, 0.3e-20],
  'a scale of 1e20': [(value) => value * 1e20, 0.3e20],
  'clusters 1e7 widths apart': [(value, row, axis) => value + 1e7 * ((row * (axis + 1)) % 5), 0.5],
};
for (const [name, [change, openingCost]] of Object.entries(HARD)) {
  for (const d of [2, 7])
    PROBLEMS[`${name} in ${d} dimensions`] = [
      sheet(COUNT, d, change),
      { openingCost, ...(d > 2 && { targetDimensions: 5 }) },
    ];
}

const DENSE_AGREEMENT = 0.003;
const MOST_WAITS = 12;
const dense = (change) => denseCloud(1000, 32, change);
/** With over 64 facilities, the last pass searches on bytes. */
const DENSE = {
  'a count': [dense(), { k: 70 }],
  'a price, weights and existing facilities': [
    dense(),
    {
      openingCost: 25,
      weights: Array.from({ length: 1000 }, (_, row) => row % 7),
      existing: rowsOf(dense()).slice(0, 3),
    },
  ],
  cosine: [dense(), { k: 15, metric: 'cosine' }],
  manhattan: [dense(), { k: 15, metric: 'manhattan' }],
};
const HARD_DENSE = Object.fromEntries(
  Object.entries(HARD).map(([name, [change]]) => [name, [dense(change), { k: 70 }]]),
);

/** A `slow` adapter takes only some of the dense clouds. */
export function describeSolves(device, { slow }) {
  const gpu = createSolver({ backend: 'gpu', device, threads: 1 });
  const cpu = createSolver({ backend: 'cpu', threads: 1 });
  afterAll(() => Promise.all([gpu.dispose(), cpu.dispose()]));

  test.each(Object.entries(PROBLEMS))('%s: sound, and as cheap as on the CPU', async (_name, [points, options]) => {
    const solution = await gpu.solve(points, options);
    expect(solution).toMatchObject({ backend: 'gpu', stats: { gpu: { software: true } } });
    expect(solution.stats.gpu.submits).toBeGreaterThan(0);
    audit(points, options, solution);
    expect(Math.abs(solution.cost / (await cpu.solve(points, options)).cost - 1)).toBeLessThan(AGREEMENT);
  });

  test.each(Object.entries({ ...DENSE, ...HARD_DENSE }).filter(([name]) => !slow || /1e9|apart/.test(name)))(
    'a dense cloud, with %s, waits little and is as cheap',
    async (_name, [points, options]) => {
      const solution = await gpu.solve(points, options);
      audit(points, options, solution);
      expect(solution.stats.gpu.readBacks).toBeGreaterThan(3);
      expect(solution.stats.gpu.readBacks).toBeLessThanOrEqual(MOST_WAITS);
      expect(solution.cost / (await cpu.solve(points, options)).cost - 1).toBeLessThan(DENSE_AGREEMENT);
    },
  );

  test.each([
    ['one point', [[3, 4]], { openingCost: 2 }, { count: 1, cost: 2 }],
    ['equal points', Array(200).fill([1, 2, 3, 4, 5]), { openingCost: 2 }, { count: 1, cost: 2 }],
    [
      'a median on a point',
      [
        [0, 0],
        [1, 0],
        [-1, 0],
        [0, 2],
        [0, -3],
      ],
      { k: 1 },
      { count: 1, cost: expect.closeTo(7, 9) },
    ],
    ['a price so low that all open', sheet(130, 5), { openingCost: 2 ** -40 }, { count: 130, cost: 130 * 2 ** -40 }],
    ['a price so high that one opens', sheet(130, 5), { openingCost: 1e9 }, { count: 1 }],
  ])('%s', async (_name, points, options, expected) => {
    expect(await gpu.solve(points, options)).toMatchObject(expected);
  });

  test('a seed gives one result for any thread count', async () => {
    const points = sheet(2500, 3);
    const run = async (threads, seed) => outcomeOf(await gpu.solve(points, { k: 60, effort: 'fast', threads, seed }));
    const first = await run(2, 7);
    expect(await run(1, 7)).toEqual(first);
    expect((await run(1, 8)).cost).not.toBe(first.cost);
  });

  test.each([
    ['euclidean', 3],
    ['euclidean', 40],
    ['manhattan', 7],
    ['cosine', 7],
    ['haversine', 2, onGlobe],
  ])('assign: %s in %i dimensions', async (metric, d, change) => {
    const [points, facilities] = [sheet(COUNT, d, change), sheet(77, d, change, 2)];
    const { labels, distances } = await gpu.assign(points, facilities, { metric });
    audit(
      points,
      { metric, existing: facilities },
      { labels, distances, facilities, count: 77, openingCost: 0, cost: distances.reduce((a, b) => a + b) },
    );
  });

  test('project gives the images that the CPU gives', async () => {
    const [onGpu, onCpu] = await Promise.all(
      [gpu, cpu].map((solver) =>
        solver.project(
          sheet(COUNT, 70, (value) => value + 1e9),
          { targetDimensions: 9 },
        ),
      ),
    );
    expect(onGpu.dimensions).toBe(9);
    expectClose(onGpu.data, onCpu.data, () => 1e-4, 'images');
  });

  test('sweep gives the costs that the CPU gives', async () => {
    const [onGpu, onCpu] = await Promise.all(
      [gpu, cpu].map(async (solver) => (await solver.sweep(sheet(COUNT, 3), [0.1, 0.3])).map(({ cost }) => cost)),
    );
    expectClose(onGpu, onCpu, AGREEMENT, 'costs');
  });
}
