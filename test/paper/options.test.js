import { expect, test } from 'vitest';
import { solve, solveMatrix, solveMetric } from '../../src/index.ts';
import { audit, clusters } from '../solve/audit.js';
import { softwareDevice } from '../support/adapters.js';

const ROWS = clusters({ count: 400, dimensions: 6 });
const SMALL = [
  [0, 0],
  [1, 1],
  [2, 1],
];
const PAPER = { method: 'paper', openingCost: 8, kappa: 20 };
const onLine = (i, j) => Math.abs(i - j);
const device = await softwareDevice('SwiftShader');

test.each([
  [/with k/, () => solve(SMALL, { method: 'paper', k: 2 })],
  [/existing/, () => solve(SMALL, { ...PAPER, existing: [[0, 0]] })],
  [/existing/, () => solveMetric(3, onLine, { ...PAPER, existing: [0] })],
  [/list of sites/, () => solve(SMALL, { ...PAPER, sites: SMALL })],
  [/openingCost for each site/, () => solveMetric(3, onLine, { ...PAPER, openingCost: [1, 2, 3] })],
  [/cost matrix/, () => solveMatrix(SMALL, PAPER)],
  [/effort/, () => solve(SMALL, { ...PAPER, effort: 'best' })],
  [/"manhattan", unless sites is "points"/, () => solve(SMALL, { ...PAPER, metric: 'manhattan' })],
  [/targetDimensions and sites/, () => solve(SMALL, { ...PAPER, sites: 'points', targetDimensions: 1 })],
  [/epsilon must be/, () => solve(SMALL, { ...PAPER, epsilon: 1 })],
  [/epsilon applies to the method "paper"/, () => solve(SMALL, { epsilon: 0.1 })],
  [/delta has no meaning/, () => solve(SMALL, { ...PAPER, delta: 0.1 })],
])('refuses by name: %s', async (message, call) => {
  await expect(call()).rejects.toMatchObject({ code: 'invalid-option', message: expect.stringMatching(message) });
});

test('the seed decides the result, and the threads do not', async () => {
  const [first, again, other] = await Promise.all(
    [{ threads: 1 }, { threads: 2 }, { seed: 2 }].map((options) => solve(ROWS, { ...PAPER, ...options })),
  );
  expect(again.facilities).toEqual(first.facilities);
  expect(other.facilities).not.toEqual(first.facilities);
});

test('the price is chosen, the parts are kept and the cost is certified as for the default method', async () => {
  const refined = await solve(ROWS, { effort: 'fast' });
  const { openingCost, parts, stats, lowerBound } = await solve(ROWS, {
    method: 'paper',
    kappa: 3,
    keepParts: true,
    certify: true,
  });
  expect(openingCost).toBe(refined.openingCost);
  expect(new Set(parts).size).toBe(stats.parts);
  expect(lowerBound).toBeGreaterThan(0.5 * refined.cost);
  expect(lowerBound).toBeLessThanOrEqual(refined.cost);
  expect(stats.paper).toMatchObject({ epsilon: 0.1, kappa: 3 });
  expect(refined.stats.paper).toBeUndefined();
});

test.each(['anywhere', 'points'])('without time, every part keeps its seed: %s', async (sites) => {
  const options = { ...PAPER, sites, timeLimit: 0 };
  const { stats } = audit(ROWS, options, await solve(ROWS, options));
  expect(stats).toMatchObject({ stoppedEarly: true, paper: { unfinished: stats.parts } });
});

test.each(['anywhere', 'points'])(
  'signal cancels it, and finishSignal ends it, inside the loop over k: %s',
  async (sites) => {
    const during = (name) => {
      const controller = new AbortController();
      const onProgress = ({ stage }) => stage === 'search' && setTimeout(() => controller.abort(), 30);
      return solve(clusters({ count: 3000, dimensions: 6 }), {
        ...PAPER,
        sites,
        kappa: 1e6,
        onProgress,
        [name]: controller.signal,
      });
    };
    await expect(during('signal')).rejects.toMatchObject({ code: 'aborted' });
    expect((await during('finishSignal')).stats).toMatchObject({
      stoppedEarly: true,
      parts: 1,
      paper: { unfinished: 1 },
    });
  },
);

test.runIf(device)('the GPU gives the cost that the CPU gives', async () => {
  const options = { ...PAPER, kappa: 60, targetDimensions: 5, epsilon: 0.9 };
  const onGpu = audit(ROWS, options, await solve(ROWS, { ...options, device }));
  expect(onGpu.stats.gpu.submits).toBeGreaterThan(0);
  expect(onGpu.cost / (await solve(ROWS, { ...options, backend: 'cpu' })).cost).toBeCloseTo(1, 1.5);
});
