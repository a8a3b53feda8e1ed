import { describe, expect, test } from 'vitest';
import { assign, solve } from '../../src/index.ts';
import { Random } from '../../src/problem/random.ts';
import { DISTANCES, flat, range, sum } from '../support/instances.js';
import { audit, clusters, rowsOf } from './audit.js';

const solved = async (points, options) => audit(points, options, await solve(points, options));

describe.each(['anywhere', 'points'])('with sites %s', (sites) => {
  test('one point is its own facility', async () => {
    const { facilities, cost } = await solved([[3, -4]], { openingCost: 7, sites });
    expect([rowsOf(facilities), cost]).toEqual([[[3, -4]], 7]);
  });

  test.each([2, 40])('equal points in %i dimensions share one facility, at any price', async (dimensions) => {
    const points = range(3000, () => range(dimensions, (axis) => axis + 0.1));
    expect(await solved(points, { openingCost: 1e-9, sites })).toMatchObject({ count: 1, connectionCost: 0 });
    expect(await solved(points, { sites })).toMatchObject({ count: 1, connectionCost: 0 });
  });

  test('many copies of few points get a facility each', async () => {
    const places = clusters({ count: 37, dimensions: 3 });
    expect(
      await solved(
        range(7400, (i) => places[i % 37]),
        { openingCost: 1, sites },
      ),
    ).toMatchObject({ count: 37, cost: 37 });
  });

  test('one dimension matches dynamic programming', async () => {
    const line = clusters({ count: 300, dimensions: 1 })
      .flat()
      .sort((a, b) => a - b);
    const best = [0];
    for (let end = 1; end <= line.length; end++) {
      const run = (start) => sum(line.slice(start, end).map((value) => Math.abs(value - line[(start + end) >> 1])));
      best.push(Math.min(...range(end, (start) => best[start] + 5 + run(start))));
    }
    const { cost } = await solved(
      line.map((value) => [value]),
      { openingCost: 5, sites },
    );
    expect(cost / best.at(-1)).toBeCloseTo(1, 3);
  });

  test.each([2, 50])(
    'a tiny price opens every point and a huge one a single facility, in %i dimensions',
    async (dimensions) => {
      const points = clusters({ count: 2500, dimensions });
      expect(await solved(points, { openingCost: 1e-12, sites })).toMatchObject({ count: 2500, connectionCost: 0 });
      expect((await solved(points, { openingCost: 1e200, sites })).count).toBe(1);
    },
  );

  test('k may be 1 or the number of distinct points, but no more', async () => {
    const places = clusters({ count: 200, dimensions: 2 });
    const points = [...places, ...places];
    await solved(points, { k: 1, sites });
    await solved(points, { k: 199, sites });
    expect((await solved(points, { k: 200, sites })).cost).toBe(0);
    await expect(solve(points, { k: 201, sites })).rejects.toMatchObject({
      code: 'invalid-option',
      message: expect.stringMatching(/k is 201.*200 distinct/),
    });
  });

  test('a weight of 3 and three copies give the same solution', async () => {
    const points = clusters({ count: 900, dimensions: 3 });
    const weights = points.map((_row, i) => (i % 4 === 0 ? 3 : 1));
    const copied = points.flatMap((row, i) => range(weights[i], () => row));
    const [byWeight, byCopies] = [
      await solved(points, { openingCost: 9, weights, sites }),
      await solved(copied, { openingCost: 9, sites }),
    ];
    expect(byCopies.facilities).toEqual(byWeight.facilities);
    expect(byCopies.cost).toBeCloseTo(byWeight.cost, 6);
  });

  describe.each([2, 48])('digits in %i dimensions', (dimensions) => {
    const points = clusters({ count: 2400, dimensions });
    const openingCost = dimensions === 2 ? 20 : 12;
    const plain = solve(points, { openingCost, sites });

    test.each([
      ['1e9 is added', 1, 1e9],
      ['scaled by 1e-20', 1e-20, 0],
      ['scaled by 1e20', 1e20, 0],
    ])('survive when %s', async (_name, scale, offset) => {
      const { cost } = await solved(
        points.map((row) => row.map((value) => value * scale + offset)),
        { openingCost: openingCost * scale, sites },
      );
      expect(Math.abs(cost / scale / (await plain).cost - 1)).toBeLessThan(0.005);
    });

    test('survive in clusters 1e7 widths apart', async () => {
      const [near, far] = await Promise.all(
        [100, 1e7].map((apart) => solved(clusters({ count: 2400, dimensions, apart }), { openingCost, sites })),
      );
      expect(Math.abs(far.cost / near.cost - 1)).toBeLessThan(0.005);
    });
  });
});

test('a median that falls on a data point is that point exactly', async () => {
  const cross = [
    [1, 2],
    [11, 2],
    [-3, 2],
    [1, 9],
    [1, -5],
  ];
  expect(rowsOf((await solved(cross, { openingCost: 1000 })).facilities)).toEqual([[1, 2]]);
  const heavy = await solved(
    [
      [0.3, 0.7],
      [5, 1],
      [2, 8],
    ],
    { openingCost: 1000, weights: [2, 1, 1] },
  );
  expect(rowsOf(heavy.facilities)).toEqual([[0.3, 0.7]]);
});

test('the median of a triangle is its Fermat point', async () => {
  const { connectionCost } = await solved(
    [
      [0, 0],
      [4, 0],
      [0, 3],
    ],
    { k: 1 },
  );
  expect(connectionCost).toBeCloseTo(Math.sqrt(25 + 12 * Math.sqrt(3)), 6);
});

test('well separated clusters are found without k', async () => {
  const points = clusters({ count: 4000, dimensions: 64, groups: 23 });
  const { count, labels } = await solved(points, { openingCost: 200 });
  expect(count).toBe(23);
  expect(labels.every((label, row) => label === labels[row % 23])).toBe(true);
});

test.each([
  [
    'the date line',
    [
      [1, 179],
      [-1, 179],
      [1, -179],
      [-1, -179],
    ],
    [0, 180],
  ],
  [
    'the north pole',
    [
      [89, 0],
      [89, 120],
      [89, -120],
    ],
    [90, 0],
  ],
  [
    'the south pole',
    [
      [-88, 45],
      [-88, 135],
      [-88, -45],
      [-88, -135],
    ],
    [-90, 0],
  ],
])('a facility stands on %s when its clients surround it', async (_name, points, middle) => {
  const { facilities } = await solved(points, { metric: 'haversine', openingCost: 1e4 });
  expect(rowsOf(facilities).map((place) => DISTANCES.haversine(place, middle) < 0.05)).toEqual([true]);
});

test('a price is chosen from the data when none is given, and scales with it', async () => {
  const points = clusters({ count: 2000, dimensions: 2 });
  const [small, large] = await Promise.all(
    [1, 1000].map((scale) =>
      solved(
        points.map((row) => row.map((value) => value * scale)),
        {},
      ),
    ),
  );
  expect(large.openingCost / small.openingCost).toBeCloseTo(1000, 6);
  expect(small.count).toBeGreaterThan(1);
  expect(small.count).toBeLessThan(200);
});

test("the caller's arrays are left untouched", async () => {
  const random = new Random(3);
  const [points, sites, existing] = [2000, 50, 2].map((count) =>
    flat(clusters({ count, dimensions: 30, seed: count })),
  );
  const [weights, openingCost] = [2000, 50].map((count) => Float64Array.from(range(count, () => 1 + random.uniform())));
  const inputs = { points, sites, existing, weights, openingCost };
  const before = structuredClone(inputs);
  for (const metric of ['euclidean', 'cosine']) {
    await solve(points, { sites, existing, weights, openingCost, metric });
    await solve(points, { existing, weights, openingCost: 50, metric });
    await assign(points, sites, { metric });
  }
  expect(inputs).toEqual(before);
});
