// `assign` with `nearest`, against sorting all distances.
import { expect, test } from 'vitest';
import { assign, solve } from '../../src/index.ts';
import { Random } from '../../src/problem/random.ts';
import { DISTANCES, range } from '../support/instances.js';

const CASES = [
  ['euclidean', 1],
  ['euclidean', 3],
  ['haversine', 2],
  ['manhattan', 4],
  ['euclidean', 40],
  ['manhattan', 24],
  ['cosine', 33],
];

test.each(CASES)('the lists are right under %s in %i dimensions', async (metric, dimensions) => {
  const random = new Random(dimensions);
  const row = () => range(dimensions, () => 20 * random.gaussian());
  const [distinct, facilities] = [range(200, row), range(45, row)];
  const points = [...distinct, distinct[3], facilities[7]];
  for (const nearest of [1, 2, 9, 45]) {
    const { labels, distances } = await assign(points, facilities, { metric, nearest });
    const expected = points.flatMap((point) =>
      facilities
        .map((facility, label) => ({ label, distance: DISTANCES[metric](point, facility) }))
        .sort((a, b) => a.distance - b.distance)
        .slice(0, nearest),
    );
    expect([...labels]).toEqual(expected.map(({ label }) => label));
    expect(Math.max(...expected.map(({ distance }, at) => Math.abs(distance - distances[at])))).toBeLessThan(1e-7);
  }
});

test('equal facilities are each listed once', async () => {
  const points = range(50, (i) => range(12, (axis) => Math.sin(i * (axis + 1))));
  const { labels } = await assign(points, [points[0], points[0], points[0]], { nearest: 3 });
  expect([...labels]).toEqual(points.flatMap(() => [0, 1, 2]));
});

test('a list cannot be longer than the facilities, and only assign makes one', async () => {
  await expect(assign([[0]], [[1], [2]], { nearest: 3 })).rejects.toThrow(/nearest must be at most .* 2/);
  await expect(assign([[0]], [[1], [2]], { nearest: 0 })).rejects.toThrow(/nearest/);
  await expect(solve([[0]], { k: 1, nearest: 1 })).rejects.toThrow(/nearest has no meaning for solve/);
});
