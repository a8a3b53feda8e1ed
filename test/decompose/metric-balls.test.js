import { expect, test } from 'vitest';
import { metricBalls } from '../../src/decompose/metric-balls.js';
import { Random } from '../../src/problem/random.js';
import { bruteBalls, distanceIn, range, rowsOf, SHAPE_NAMES } from './instances.js';

test.each(SHAPE_NAMES)('nets and covers equal brute force: %s', async (shape) => {
  for (const count of [1, 2, 3, 4, 37, 300]) {
    const distance = distanceIn(rowsOf(shape, count, count));
    const random = new Random(count);
    const balls = metricBalls(count, distance);
    const brute = bruteBalls(distance);
    const some = () => random.permutation(count).slice(0, 1 + random.below(count));
    // Radii that are distances put items exactly on the boundary.
    for (const radius of [0, 1, ...range(5).map(() => distance(random.below(count), random.below(count)))]) {
      const [items, centres] = [some(), some().slice(0, 20)];
      expect(await balls.net(items, radius)).toEqual(await brute.net(items, radius));
      expect(await balls.cover(items, centres, radius)).toEqual(await brute.cover(items, centres, radius));
    }
  }
});

test('a fine net and its cover ask for few pairs', async () => {
  const count = 8000;
  const distance = distanceIn(rowsOf('plane', count, 1));
  let asked = 0;
  const balls = metricBalls(count, (i, j) => (asked++, distance(i, j)));
  const items = Uint32Array.from(range(count));
  const net = await balls.net(items, 0.02);
  await balls.cover(items, net, 0.03);
  expect(net.length).toBeGreaterThan(1000);
  expect(asked / count).toBeLessThan(30);
});
