// The search for points of many intrinsic dimensions.
import { expect, test } from 'vitest';
import { assign, solve, sweep } from '../../src/index.ts';
import { Random } from '../../src/problem/random.ts';
import { blobs, gaussians, matches, unequalSizes } from '../support/blobs.js';
import { range, sum } from '../support/instances.js';
import { audit, rowsOf } from './audit.js';

const CPU = { backend: 'cpu' };
const BY_PARTS = { kappa: 50 };
const sizesOf = ({ labels, count }) => labels.reduce((sizes, label) => (sizes[label]++, sizes), Array(count).fill(0));
const topics = (seed, dimensions = 24) =>
  blobs(seed, { dimensions, sizes: unequalSizes(20, 20, 200), apart: 0.5 }).points;

test('the shape of the data chooses the search, not its width', async () => {
  const sheet = gaussians(1, 1000, 2);
  const data = Float32Array.from(
    range(1000 * 40),
    (i) => sheet.data[2 * Math.floor(i / 40) + (i % 2)] * (1 + (i % 40)),
  );
  const searchOf = async (points, options) => (await solve(points, { k: 20, effort: 'fast', ...options })).stats.search;
  expect(await searchOf({ data, dimensions: 40 })).toBe('parts');
  expect(await searchOf(gaussians(1, 4000, 40))).toBe('batches');
  expect(await searchOf(gaussians(1, 4000, 40), { keepParts: true })).toBe('batches');
  expect(await searchOf(gaussians(1, 1000, 40), BY_PARTS)).toBe('parts');
});

test('the exchange follows training only where the exact pass shows a surprise', async () => {
  const points = gaussians(1, 40_000, 32);
  const solveIt = () => solve(points, { ...CPU, k: 200, effort: 'fast' });
  const stepsOf = ({ stats }) => stats.plan.map(({ step }) => step);
  const plain = await solveIt();
  expect(stepsOf(plain)).toEqual(['batches']);
  points.data.fill(1e6, 32, 64);
  const withOutlier = await solveIt();
  expect(stepsOf(withOutlier)).toContain('exchange');
  expect(withOutlier.cost).toBeLessThan(1.005 * plain.cost);
});

test('noise in 128 dimensions gets no tiny clusters, and its cost falls with k', async () => {
  const points = gaussians(1, 3000, 128);
  let before = Infinity;
  for (const k of [12, 20, 50]) {
    const solution = await solve(points, { ...CPU, k });
    expect(Math.min(...sizesOf(solution))).toBeGreaterThan(3);
    expect(solution.cost).toBeLessThan(before);
    before = solution.cost;
  }
});

test.each([
  { dimensions: 384, sizes: Array(30).fill(30), apart: 10 },
  { dimensions: 50, sizes: unequalSizes(100, 2, 200), apart: 10 },
  { dimensions: 50, sizes: [3, 5, 3000], apart: 30 },
  { dimensions: 50, sizes: unequalSizes(20, 3, 300), apart: 1e4 },
])('each of $sizes.length blobs in $dimensions dimensions, $apart radii apart, gets a facility', async (shape) => {
  for (const seed of [1, 2, 3]) {
    const { points, blobOf } = blobs(seed, shape);
    const { labels } = await solve(points, { ...CPU, k: shape.sizes.length, seed });
    expect(matches(labels, blobOf), `seed ${seed}`).toBe(true);
  }
});

test('a few rows far beyond the grid get their facilities, and cost the others nothing', async () => {
  const rows = rowsOf(topics(5));
  const far = [1e4, 1e4, -1e9].map((offset, i) => rows[i].map((value) => value + offset));
  const plain = await solve(rows, { ...CPU, k: 20 });
  const solution = audit([...rows, ...far], { k: 22 }, await solve([...rows, ...far], { ...CPU, k: 22 }));
  expect(solution.cost).toBeLessThan(1.01 * plain.cost);
});

test.each(range(18))('random options, case %i: the answer is valid and beats a search by parts', async (seed) => {
  const random = new Random(seed);
  const [offset, scale] = [
    [0, 1],
    [1e6, 1],
    [0, 1e-60],
    [0, 1e60],
  ][seed % 3 === 1 ? 0 : random.below(4)];
  const points = rowsOf(topics(seed, 17 + random.below(20))).map((row) => row.map((value) => offset + scale * value));
  const metric = ['euclidean', 'cosine', 'manhattan'][seed % 3];
  const unit = { euclidean: 6 * scale, cosine: 1, manhattan: 25 * scale }[metric];
  const options = {
    ...CPU,
    metric,
    ...(seed % 2 ? { k: 6 + random.below(60) } : { openingCost: unit * 2 ** (1 + random.below(3)) }),
    ...(random.below(2) ? { weights: points.map(() => random.below(8) && 10 ** (2 * random.uniform() - 1)) } : {}),
    ...(random.below(2) ? { existing: points.slice(0, 5) } : {}),
  };
  const solution = audit(points, options, await solve(points, options));
  expect(solution.stats.search).toMatch(/^batches/);
  expect(solution.cost).toBeLessThan(1.003 * (await solve(points, { ...options, ...BY_PARTS })).cost);
});

test('a price under a client’s distance gives each client a facility', async () => {
  const { count, stats } = await solve(gaussians(2, 400, 64), { ...CPU, openingCost: 5 });
  expect([count, stats.search]).toEqual([400, 'parts']);
});

test('more effort is no worse, threads change nothing, and a start is never made dearer', async () => {
  const points = topics(7);
  const options = { ...CPU, k: 40 };
  const fast = await solve(points, { ...options, effort: 'fast' });
  const usual = await solve(points, { ...options, threads: 1 });
  expect(usual.cost).toBeLessThan(1.0001 * fast.cost);
  expect((await solve(points, { ...options, threads: 3 })).facilities).toEqual(usual.facilities);
  const again = await solve(points, { ...options, effort: 'fast', start: usual.facilities });
  expect(again.cost).toBeLessThanOrEqual(usual.cost);
});

test('sites start from the medians', async () => {
  const points = topics(8);
  for (const options of [
    { k: 30, sites: 'points' },
    { openingCost: 30, sites: rowsOf(points).slice(0, 700) },
  ]) {
    const solution = audit(points, options, await solve(points, { ...CPU, ...options }));
    expect(solution.stats.search).toMatch(/^batches\+/);
    expect(solution.cost).toBeLessThan(1.005 * (await solve(points, { ...CPU, ...options, ...BY_PARTS })).cost);
  }
});

test('a large input is used where it lies: unchanged, checked, and with equal rows labelled alike', async () => {
  const points = gaussians(3, 70_000, 64);
  points.data.copyWithin(64 * 69_000, 0, 64);
  const before = points.data.slice();
  const options = { ...CPU, k: 8, effort: 'fast' };
  const { labels } = audit(points, options, await solve(points, options));
  expect(labels[69_000]).toBe(labels[0]);
  expect(Buffer.from(points.data.buffer).equals(Buffer.from(before.buffer))).toBe(true);
  points.data[64 * 54_321 + 5] = NaN;
  await expect(solve(points, options)).rejects.toThrow(/row 54321/);
});

test('with fewer facilities than blobs, the blobs are grouped as well as by parts alone', async () => {
  for (const seed of [1, 2, 3]) {
    const { points } = blobs(seed, { dimensions: 30, sizes: Array(20).fill(25), apart: 5 });
    const [usual, byParts] = [
      await solve(points, { ...CPU, k: 5 }),
      await solve(points, { ...CPU, k: 5, ...BY_PARTS }),
    ];
    expect(usual.cost).toBeLessThan(1.005 * byParts.cost);
  }
});

/** Rows of two unrelated topics each, as in text. A topic's rows are no nearer to any other topic than to the rest. */
function twoTopicRows(count, topicCount) {
  const random = new Random(1);
  const data = Float32Array.from(range(count * topicCount), () => 0.03 * random.gaussian());
  for (let row = 0; row < count; row++) {
    data[row * topicCount + (row % topicCount)] += 1;
    data[row * topicCount + random.below(topicCount)] += 0.6;
  }
  return { data, dimensions: topicCount };
}

test('unrelated topics each get a facility, even at the fast effort', async () => {
  const points = twoTopicRows(12_000, 120);
  const planted = range(120, (topic) => range(120, (axis) => Number(axis === topic) + 0.6 / 120));
  const plantedCost = sum((await assign(points, planted)).distances);
  for (const effort of ['fast', 'default'])
    expect((await solve(points, { ...CPU, k: 120, effort })).cost).toBeLessThan(plantedCost);
});

test('where groups overlap, a price finds nearly all of them, and so does a sweep', async () => {
  const points = twoTopicRows(12_000, 120);
  const atCount = await solve(points, { ...CPU, k: 120 });
  const prices = [60, 30, 20];
  const rows = await sweep(points, prices, CPU);
  for (const [at, openingCost] of prices.entries()) {
    const { cost } = await solve(points, { ...CPU, openingCost });
    expect(cost).toBeLessThan(1.005 * (atCount.cost + 120 * openingCost));
    expect(rows[at].cost).toBeLessThanOrEqual(cost * (1 + 1e-12));
  }
});

test('with no time at all, every facility still serves a fair share', async () => {
  const solution = await solve(gaussians(1, 20_000, 32), { ...CPU, k: 100, timeLimit: 0 });
  expect(Math.max(...sizesOf(solution))).toBeLessThan(2000);
});

test('thousands of blobs that touch cost within 1% of the planted solution, with a count and with a price', async () => {
  const { points, blobOf } = blobs(1, { dimensions: 32, sizes: Array(2500).fill(20), apart: 1.2 });
  const planted = range(2500, () => Array(32).fill(0));
  blobOf.forEach((blob, row) => range(32, (axis) => (planted[blob][axis] += points.data[32 * row + axis] / 20)));
  const plantedCost = sum((await assign(points, planted)).distances);
  for (const goal of [{ k: 2500 }, { openingCost: 20 }]) {
    const { cost } = await solve(points, { ...CPU, ...goal });
    expect(cost).toBeLessThan(1.01 * (plantedCost + 2500 * (goal.openingCost ?? 0)));
  }
});
