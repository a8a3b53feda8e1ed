// The price that is chosen where neither a price nor k is given.
import { expect, test } from 'vitest';
import { solve, sweep } from '../../src/index.ts';
import { Random } from '../../src/problem/random.ts';
import { blobs, gaussians, matches, unequalSizes } from '../support/blobs.js';
import { range } from '../support/instances.js';

const withRow = ({ data, dimensions }, value) => ({
  data: Float32Array.from([...data, ...Array(dimensions).fill(value)]),
  dimensions,
});

test.each([
  { dimensions: 50, sizes: Array(50).fill(20), apart: 10 },
  { dimensions: 2, sizes: unequalSizes(3, 10, 1000), apart: 300 },
  { dimensions: 2, sizes: unequalSizes(120, 5, 100), apart: 60 },
  { dimensions: 2, sizes: Array(7).fill(200), apart: 8 },
  { dimensions: 384, sizes: unequalSizes(12, 5, 300), apart: 10 },
  { dimensions: 128, sizes: Array(10).fill(100), apart: 1 },
])('finds $sizes.length blobs in $dimensions dimensions, $apart radii apart', async (shape) => {
  const { points, blobOf } = blobs(1, shape);
  const { labels, stats } = await solve(points);
  expect(stats.automaticPrice).toBe('plateau');
  expect(matches(labels, blobOf)).toBe(true);
});

test.each([2, 40].flatMap((dimensions) => [1e3, 1e5, 1e12].map((far) => [dimensions, far])))(
  'in %i dimensions an outlier at %d leaves three blobs apart',
  async (dimensions, far) => {
    const { points, blobOf } = blobs(2, { dimensions, sizes: [300, 300, 300], apart: 10 });
    expect(matches((await solve(withRow(points, far))).labels, blobOf)).toBe(true);
  },
);

test.each([1, 2, 3, 30])(
  'data without groups in %i dimensions suggests no count, outlier or not',
  async (dimensions) => {
    const random = new Random(dimensions);
    const uniform = { data: Float32Array.from(range(1500 * dimensions, () => random.uniform())), dimensions };
    for (const points of [uniform, gaussians(3, 1500, dimensions)]) {
      const [plain, withOutlier] = [
        await solve(points, { effort: 'fast' }),
        await solve(withRow(points, 1e9), { effort: 'fast' }),
      ];
      expect([plain.stats.automaticPrice, withOutlier.stats.automaticPrice]).toEqual(['none', 'none']);
      expect(Math.abs(Math.log(withOutlier.openingCost / plain.openingCost))).toBeLessThan(0.15);
    }
  },
);

test('a given price or k is not called automatic', async () => {
  for (const goal of [{ k: 2 }, { openingCost: 5 }])
    expect((await solve(gaussians(1, 50, 2), goal)).stats).not.toHaveProperty('automaticPrice');
});

test('sweep marks the same choice, and only on a plateau', async () => {
  const { points } = blobs(4, { dimensions: 3, sizes: [80, 40, 200, 60, 90], apart: 30 });
  const { openingCost } = await solve(points);
  const marked = async (input, prices) => (await sweep(input, prices)).filter((row) => row.suggested);
  expect(await marked(points)).toMatchObject([{ openingCost, count: 5 }]);
  expect(await marked(points, [1e-3, 1.3 * openingCost, 1e9])).toMatchObject([{ count: 5 }]);
  expect(await marked(points, [1e-3, 1e9])).toEqual([]);
  expect(await marked(gaussians(1, 400, 3))).toEqual([]);
});
