// Small inputs that each stand for a kind of fault, with their right values.
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { solve, solveMatrix, solveMetric } from '../../src/index.ts';
import { Random } from '../../src/problem/random.ts';
import { DISTANCES, range, sum } from '../support/instances.js';
import { hasSharedData, sharedPath } from '../support/shared-data.js';
import { fewestSites, optimumOf } from '../support/sparse-tables.js';

const withinRadius = (points, distance, radius) =>
  points.map((a) => points.map((b) => (distance(a, b) <= radius ? distance(a, b) : Infinity)));

describe.skipIf(!hasSharedData())('the shared cases', () => {
  const cases = () => JSON.parse(readFileSync(sharedPath('../cases/solver.json'), 'utf8'));

  test.each(['fast', 'default', 'best'])('weights over six decades lose nothing at effort %s', async (effort) => {
    const { points, weights, k, value } = cases().weighted;
    expect((await solve(points, { weights, k, sites: 'points', effort })).cost).toBeCloseTo(value, 9);
  });

  test('a count that barely covers everyone is feasible', async () => {
    const { points, radius, k, value } = cases().radius;
    expect((await solveMatrix(withinRadius(points, DISTANCES.manhattan, radius), { k })).cost).toBe(value);
  });
});

test.each([1, 2])('150 points with a radius of 12 cost what HiGHS gives, for seed %i', async (seed) => {
  const random = new Random(seed);
  const points = range(150, () => [100 * random.uniform(), 100 * random.uniform()]);
  const costs = withinRadius(points, DISTANCES.euclidean, 12);
  for (const options of [{ openingCost: 300 }, { k: fewestSites(costs) }])
    expect((await solveMatrix(costs, options)).cost).toBeCloseTo(optimumOf(costs, options), 5);
});

describe('solveMetric', () => {
  test('refuses a distance that is not symmetric, and points to solveMatrix', async () => {
    const points = [
      [6, 17],
      [12, 5],
      [7, 20],
      [16, 11],
    ];
    const uphill = (i, j) => DISTANCES.manhattan(points[i], points[j]) + Math.max(0, points[j][1] - points[i][1]);
    await expect(solveMetric(4, uphill, { k: 1 })).rejects.toMatchObject({
      code: 'invalid-input',
      message: expect.stringMatching(/distance\(0, 1\) is 18, but distance\(1, 0\) is 30.*solveMatrix/),
    });
  });

  test('names three items that break the triangle inequality, and gives no bound', async () => {
    const random = new Random(1);
    const vectors = range(1500, () => range(16, () => random.gaussian()));
    const units = vectors.map((vector) => vector.map((value) => value / Math.hypot(...vector)));
    const distance = (i, j) => Math.max(0, 1 - sum(units[i].map((value, axis) => value * units[j][axis])));
    const warnings = [];
    const options = { k: 100, effort: 'fast', certify: true, onWarning: (message) => warnings.push(message) };
    const solution = await solveMetric(units.length, distance, options);
    expect(warnings).toHaveLength(1);
    const [a, via, b] = /Items (\d+), (\d+) and (\d+) break the triangle/.exec(warnings[0]).slice(1).map(Number);
    expect(distance(a, b)).toBeGreaterThan(distance(a, via) + distance(via, b));
    expect(solution.lowerBound).toBeUndefined();
  });
});

describe('typed arrays', () => {
  test('a flat one is refused with what to pass instead', async () => {
    await expect(solve(new Float32Array(6), { k: 1 })).rejects.toThrow(/\{ data, dimensions \}/);
  });

  const integers = [Int8Array, Uint8Array, Uint8ClampedArray, Int16Array, Uint16Array, Int32Array, Uint32Array];
  test.each([...integers, BigInt64Array, BigUint64Array])('%o is taken as data', async (Type) => {
    const data = Type.from(['0', '0', '3', '4', '100', '100']);
    expect((await solve({ data, dimensions: 2 }, { k: 2, sites: 'points' })).cost).toBe(5);
    expect((await solveMatrix({ data, dimensions: 2 }, { k: 1 })).cost).toBe(103);
  });
});
