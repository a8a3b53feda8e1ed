import { expect, test } from 'vitest';
import { Random } from '../../src/problem/random.js';
import { Run } from '../../src/problem/run.js';
import { doublingDimension, measureDoubling } from '../../src/reduce/doubling-dimension.js';
import { range } from '../decompose/instances.js';

/** A flat torus: `intrinsic` circles, padded with zeros. */
function torus(count, intrinsic, dimensions, seed = 1) {
  const random = new Random(seed);
  return range(count).map(() => {
    const circles = range(intrinsic)
      .map(() => 2 * Math.PI * random.uniform())
      .flatMap((angle) => [Math.cos(angle), Math.sin(angle)]);
    return range(dimensions).map((axis) => circles[axis] ?? 0);
  });
}

test.each([1, 2, 4, 8])(
  'a curved manifold of dimension %i is told within half as much again, whatever n and d',
  (intrinsic) => {
    for (const [count, dimensions] of [
      [2000, 16],
      [10000, 16],
      [2000, 64],
    ]) {
      const estimate = doublingDimension(torus(count, intrinsic, dimensions));
      expect(estimate).toBeGreaterThanOrEqual(0.95 * intrinsic);
      expect(estimate).toBeLessThanOrEqual(1.55 * intrinsic);
    }
  },
);

test('copies, offsets and units change nothing much', () => {
  const rows = torus(1000, 2, 4);
  const plain = doublingDimension(rows);
  expect(doublingDimension(rows.flatMap((row) => range(40).map(() => row))) / plain).toBeCloseTo(1, 0.5);
  for (const change of [(x) => x + 1e9, (x) => x * 1e-20, (x) => x * 1e20]) {
    expect(doublingDimension(rows.map((row) => row.map(change)))).toBeCloseTo(plain, 2);
  }
});

test('tight clusters far apart have the dimension of one cluster', () => {
  expect(doublingDimension(torus(4000, 4, 8).map((row, i) => row.map((x) => x + 1e7 * (i % 5))))).toBeGreaterThan(3.8);
});

test('it is 0 for one place, and at most log₂ n', () => {
  expect(doublingDimension([[1, 2]])).toBe(0);
  expect(
    doublingDimension([
      [1, 2],
      [1, 2],
      [1, 2],
    ]),
  ).toBe(0);
  expect(doublingDimension([[1], [2]])).toBe(1);
  expect(doublingDimension(range(64).map((i) => range(64).map((axis) => Number(axis === i))))).toBe(6);
});

test('the cancellable form agrees', async () => {
  const rows = torus(500, 3, 6);
  expect(await measureDoubling({ data: Float64Array.from(rows.flat()), dimensions: 6 }, new Run())).toBe(
    doublingDimension(rows),
  );
});

test('bad input is named', () => {
  expect(() => doublingDimension([])).toThrow(/empty/);
  expect(() =>
    doublingDimension([
      [1, 2],
      [3, NaN],
    ]),
  ).toThrow(/row 1, column 1/);
});
