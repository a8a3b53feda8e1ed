import { describe, expect, test } from 'vitest';
import { NONE } from '../../src/backend/backend.js';
import { buildHierarchy } from '../../src/decompose/hierarchy.js';
import { decompose } from '../../src/decompose/index.js';
import { metricBalls } from '../../src/decompose/metric-balls.js';
import { repair } from '../../src/decompose/repair.js';
import { Run } from '../../src/problem/run.js';
import { distanceIn, range, requestFor, rowsOf, SHAPE_NAMES } from './instances.js';

const COUNT = 400;
const SEEDS = [1, 2];

const pairsOf = (items) => items.flatMap((a, i) => items.slice(0, i).map((b) => [a, b]));
const membersOf = (labels, count) =>
  range(count).map((label) => range(labels.length).filter((item) => labels[item] === label));
const valuesOf = ({ partOf, count }, values) =>
  membersOf(partOf, count).map((members) => members.reduce((sum, item) => sum + values[item], 0));

/** Every eighth item is a facility. */
function seedFor({ distance, values }, reach) {
  const facilities = range(values.length).filter((item) => item % 8 === 0);
  const nearest = (item) =>
    facilities.reduce((best, facility) => (distance(item, facility) < distance(item, best) ? facility : best));
  const facilityOf = Uint32Array.from(range(values.length), nearest);
  return { facilityOf, distances: Float64Array.from(facilityOf, (facility, item) => distance(item, facility)), reach };
}

describe.each(SHAPE_NAMES)('%s', (shape) => {
  const requestAt = (seed, changes) => requestFor(rowsOf(shape, COUNT, seed), seed, changes);

  test.each(SEEDS)('nets nest, pack and cover (seed %i)', async (seed) => {
    const request = requestAt(seed);
    const levels = await buildHierarchy(request);
    expect(levels.length).toBeGreaterThan(0);
    levels.forEach(({ net, diameter, clusterOf }, depth) => {
      const apart = (a, b) => request.distance(a, b) > diameter / 4;
      expect(pairsOf([...net]).filter(([a, b]) => !apart(a, b))).toEqual([]);
      expect(
        range(COUNT).filter((item) => clusterOf[item] !== NONE && net.every((member) => apart(member, item))),
      ).toEqual([]);
      expect([...(levels[depth - 1]?.net ?? [])].filter((member) => !net.includes(member))).toEqual([]);
    });
  });

  test.each(SEEDS)(
    'each level partitions whole clusters of the level above, within its diameter (seed %i)',
    async (seed) => {
      const request = requestAt(seed);
      const parentOf = range(COUNT).map(() => 'root');
      for (const { clusterOf, count, diameter } of await buildHierarchy(request)) {
        const split = new Set(parentOf.filter((_, item) => clusterOf[item] !== NONE));
        expect(range(COUNT).filter((item) => split.has(parentOf[item]) && !(clusterOf[item] < count))).toEqual([]);
        membersOf(clusterOf, count).forEach((members, cluster) => {
          expect(new Set(members.map((item) => parentOf[item])).size).toBe(1);
          expect(pairsOf(members).filter(([a, b]) => request.distance(a, b) > diameter)).toEqual([]);
          for (const item of members) parentOf[item] = `${diameter} ${cluster}`;
        });
      }
    },
  );

  test.each(SEEDS)(
    'after repair no point is badly cut from its seed facility, and no other point has moved (seed %i)',
    async (seed) => {
      const request = requestAt(seed);
      const links = seedFor(request, shape === '40 dimensions' ? 1 : 4);
      const badlyCut = ({ clusterOf, diameter }) =>
        range(COUNT).filter(
          (item) =>
            clusterOf[item] !== clusterOf[links.facilityOf[item]] && diameter >= links.reach * links.distances[item],
        );
      const levels = await buildHierarchy(request);
      const repaired = repair(levels, links);
      expect(levels.flatMap(badlyCut).length).toBeGreaterThan(0);
      expect(repaired.flatMap(badlyCut)).toEqual([]);
      const moved = levels.map(({ clusterOf }, depth) =>
        range(COUNT).filter((item) => clusterOf[item] !== repaired[depth].clusterOf[item]),
      );
      expect(moved).toEqual(levels.map(badlyCut));
    },
  );

  test.each(SEEDS)('every part but the last is worth kappa, and none is above `largest` (seed %i)', async (seed) => {
    for (const changes of [{}, { seed: seedFor(requestAt(seed), 4) }, { largest: 40 }]) {
      const request = requestAt(seed, changes);
      const parts = await decompose(request);
      const values = valuesOf(parts, request.values);
      expect(parts.partOf.every((part) => part < parts.count)).toBe(true);
      expect(Math.min(...values.slice(0, -1))).toBeGreaterThanOrEqual(request.kappa);
      expect(values.at(-1)).toBeGreaterThan(0);
      expect(Math.max(...values)).toBeLessThanOrEqual(changes.largest ?? Infinity);
      if (shape !== '40 dimensions') expect(parts.count).toBeGreaterThan(8);
    }
  });
});

test('a repair at every level keeps every point with its facility', async () => {
  const request = requestFor(rowsOf('plane', COUNT, 1), 1);
  const seed = seedFor(request, 0);
  const { partOf } = await decompose({ ...request, seed });
  expect(partOf).toEqual(seed.facilityOf.map((facility) => partOf[facility]));
});

test('the seed alone decides the partition', async () => {
  const rows = rowsOf('plane', COUNT, 1);
  const [first, again, other] = await Promise.all(
    [1, 1, 2].map((seed) => decompose(requestFor(rows, seed, { values: new Float64Array(COUNT).fill(1) }))),
  );
  expect(again).toEqual(first);
  expect(other).not.toEqual(first);
});

describe('levels that do not matter', () => {
  const depthOf = async (rows, values) =>
    (await buildHierarchy(requestFor(rows, 1, { values: Float64Array.from(values) }))).length;

  test('one item, equal items and a light input have none', async () => {
    expect(await depthOf([[3]], [1e9])).toBe(0);
    expect(await depthOf([[3], [3], [3]], [50, 50, 50])).toBe(0);
    expect(await depthOf([[1], [2], [3]], [1, 1, 1])).toBe(0);
    expect(await decompose(requestFor([[3]], 1, { largest: 0.1 }))).toEqual({ partOf: Uint32Array.of(0), count: 1 });
  });

  test('a heavy item is not peeled from its ever nearer neighbours', async () => {
    const rows = [[0], ...range(100).map((i) => [2 ** -i])];
    expect(
      await depthOf(
        rows,
        rows.map((_, item) => (item === 0 ? 1e20 : 0.05)),
      ),
    ).toBe(0);
  });

  test('the empty scales above two nearly equal heavy items are skipped', async () => {
    expect(await depthOf([[1], [0], [1e-100]], [50, 50, 50])).toBeLessThanOrEqual(4);
  });

  test('heavy items at every scale end', async () => {
    const request = requestFor(
      range(400).map((i) => [2 ** -i]),
      1,
      { kappa: 0.5, largest: 2 },
    );
    expect(Math.max(...valuesOf(await decompose(request), request.values))).toBeLessThanOrEqual(2);
  });
});

test('with `largest`, high dimensions take no quadratic net', async () => {
  const rows = rowsOf('40 dimensions', 4000, 1);
  const measure = distanceIn(rows);
  let asked = 0;
  const distance = (i, j) => (asked++, measure(i, j));
  const { count } = await decompose(
    requestFor(rows, 1, { distance, balls: metricBalls(rows.length, distance), largest: 40 }),
  );
  expect(count).toBeGreaterThanOrEqual(100);
  expect(asked / rows.length).toBeLessThan(100);
});

test('a cancelled call ends', async () => {
  const request = requestFor(rowsOf('plane', COUNT, 1), 1, { run: new Run({ signal: AbortSignal.abort() }) });
  await expect(decompose(request)).rejects.toMatchObject({ code: 'aborted' });
});
