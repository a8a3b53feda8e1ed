// Estimates against `solve`, and against costs that are known by construction.
import { describe, expect, test } from 'vitest';
import { CostSketch, solve } from '../../dist/node/index.js';
import { Random } from '../../src/problem/random.js';
import { makePoints } from './streams.js';

const rows = (count, dimensions, draw) =>
  Array.from({ length: count }, (_, row) => Array.from({ length: dimensions }, (_, axis) => draw(row, axis)));
const farGroups = (count, copies) =>
  rows(count * copies, 2, (row, axis) => 1e12 + 10 * (axis ? (row % count) % 50 : Math.floor((row % count) / 50)));
const reference = async (points, openingCost) =>
  (await solve(points, { openingCost, effort: 'fast', backend: 'cpu', threads: 1 })).cost;
const estimate = (points, options) =>
  new CostSketch({ dimensions: points.dimensions ?? points[0].length, ...options })
    .insert(points)
    .estimate({ threads: 1 });

async function expectClose(points, options, cost) {
  const result = await estimate(points, options);
  expect(Math.abs(result.cost / cost - 1)).toBeLessThan(0.15);
  // Otherwise the points were all kept, and the regions went untested.
  expect(result.relativeError).toBeGreaterThan(0);
}

/** Gives how many of the seeds were refused. */
async function expectCloseOrRefused(points, options, cost, seeds) {
  let refused = 0;
  for (let seed = 1; seed <= seeds; seed++) {
    await expectClose(points, { ...options, seed }, cost).catch((error) => {
      if (error.code !== 'over-budget') throw error;
      refused++;
    });
  }
  return refused;
}

describe('within 15% of solve', () => {
  test.each([
    ['2d', 'few', 20_000, 3e6],
    ['2d', 'many', 20_000, 3e6],
    ['2d', 'each', 15_000, 3e6],
    ['2d', 'skewed', 20_000, 3e6],
    ['3d', 'many-blobs', 20_000, 4e6],
    ['curved128', 'many', 6000, 8e6],
  ])('%s %s', async (space, shape, count, memory) => {
    const { survivors, openingCost } = makePoints(space, shape, count);
    await expectClose(survivors, { openingCost, memory }, await reference(survivors, openingCost));
  });
});

describe('within 15% of a known cost', () => {
  test('far outliers count, though the uniform sample misses them', async () => {
    const random = new Random(1);
    const points = [...rows(20, 2, (row) => 100 * (row + 1)), ...rows(20_000, 2, () => 1e-9 * random.uniform())];
    for (let seed = 1; seed <= 5; seed++) await expectClose(points, { openingCost: 1, memory: 500_000, seed }, 21);
  });

  test.each([1, 8])('8,000 far groups of %i copies, at a large offset, cost a facility each', async (copies) => {
    await expectClose(farGroups(8000, copies), { openingCost: 1, memory: 2.5e6 }, 8000);
  });

  test('one point that is half of the stream costs one facility', async () => {
    const points = rows(20_000, 2, (row) => (row % 2 ? -5 : 10 * row));
    await expectClose(points, { openingCost: 1, memory: 3e6 }, 10_001);
  });
});

describe('a stream that fits is solved outright', () => {
  const options = { dimensions: 2, openingCost: 10, memory: 1e6 };

  test.each([
    [[], 0],
    [[[5, 5]], 10],
    [
      [
        [0, 0],
        [3, 4],
      ],
      15,
    ],
    [
      [
        [0, 0],
        [0, 0],
        [0, 0],
        [3, 4],
        [1e9, 1e9],
      ],
      25,
    ],
  ])('%j costs %d', async (points, cost) => {
    expect(await new CostSketch(options).insert(points).estimate()).toEqual({
      cost: expect.closeTo(cost, 3),
      relativeError: 0,
      points: points.length,
    });
  });

  test('also after it has been far too large', async () => {
    const { survivors, doomed, openingCost } = makePoints('2d', 'many', 500, 50_000);
    const result = await new CostSketch({ ...options, openingCost })
      .insert(doomed)
      .insert(survivors)
      .delete(doomed)
      .estimate();
    expect(result.relativeError).toBe(0);
    expect(result.cost / (await reference(survivors, openingCost))).toBeCloseTo(1, 1);
  });

  test('but owns to the error of its map in more than 128 dimensions', async () => {
    const points = rows(2, 400, (row) => row);
    await expectClose(points, { openingCost: 30, memory: 2e6 }, 30 + 20);
  });
});

describe('no wrong number', () => {
  test('from too little memory', async () => {
    const { survivors, openingCost } = makePoints('2d', 'many', 20_000);
    await expect(estimate(survivors, { openingCost, memory: 40_000 })).rejects.toMatchObject({
      code: 'over-budget',
      message: expect.stringContaining('more memory'),
    });
    expect(
      await expectCloseOrRefused(
        survivors,
        { openingCost, memory: 200_000 },
        await reference(survivors, openingCost),
        5,
      ),
    ).toBeGreaterThan(0);
  });

  test.each([
    [16, 4],
    [64, 12],
  ])('from a Gaussian cloud in %i dimensions at the price %d', async (dimensions, openingCost) => {
    const random = new Random(2);
    const points = rows(2500, dimensions, () => random.gaussian());
    expect(
      await expectCloseOrRefused(points, { openingCost, memory: 2e6 }, await reference(points, openingCost), 3),
    ).toBeGreaterThan(0);
  });

  test('from points that are each repeated many times', async () => {
    await expectCloseOrRefused(farGroups(1500, 40), { openingCost: 1, memory: 500_000 }, 1500, 2);
  });

  test('from deleting what was never inserted', async () => {
    const { survivors, doomed, openingCost } = makePoints('2d', 'many', 20_000, 200);
    const empty = () => new CostSketch({ dimensions: 2, openingCost, memory: 1e6 });
    const sketches = [
      empty().delete([1, 2]),
      empty().insert([1, 2]).delete([1, 2.000001]),
      empty()
        .insert([
          [1, 2],
          [3, 4],
          [5, 6],
        ])
        .delete([
          [1, 2],
          [1, 2],
        ]),
      empty().insert(survivors).delete(doomed),
    ];
    for (const sketch of sketches)
      await expect(sketch.estimate()).rejects.toMatchObject({
        code: 'invalid-input',
        message: expect.stringContaining('deleted more often'),
      });
  });
});

test('an estimate is of the moment of the call, and can be cancelled', async () => {
  const sketch = new CostSketch({ dimensions: 1, openingCost: 1, memory: 100_000 }).insert([0]);
  const pending = sketch.estimate();
  sketch.insert([9]);
  expect(await pending).toMatchObject({ cost: 1, points: 1 });
  await expect(sketch.estimate({ signal: AbortSignal.abort() })).rejects.toMatchObject({ code: 'aborted' });
  await expect(sketch.estimate({ k: 3 })).rejects.toMatchObject({ code: 'invalid-option' });
});
