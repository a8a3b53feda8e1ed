import { expect, test } from 'vitest';
import { Random } from '../../src/problem/random.ts';
import { Run } from '../../src/problem/run.ts';
import { GeometricMedian } from '../../src/solve/paper/geometric-median.ts';
import { partitionItems } from '../../src/solve/paper/scheme.ts';
import { DISTANCES, flat, range, sum } from '../support/instances.js';
import { bruteBalls, distanceIn, rowsOf, SHAPE_NAMES } from '../decompose/instances.js';

function medianOf(rows, weights = rows.map(() => 1), tolerance = 1e-9) {
  const median = new GeometricMedian(flat(rows), range(rows.length), Float64Array.from(weights));
  while (median.step(tolerance));
  return median;
}

test("a triangle's median is its Fermat point, or a corner that is obtuse or heavy", () => {
  const right = [
    [0, 0],
    [1, 0],
    [0, 1],
  ];
  expect(medianOf(right).cost).toBeCloseTo(Math.sqrt(2 + Math.sqrt(3)), 9);
  expect([...medianOf(right, [1, 2.01, 1]).centre.data]).toEqual([1, 0]);
  expect([
    ...medianOf([
      [-3, 1],
      [0, 0],
      [2, 1],
    ]).centre.data,
  ]).toEqual([0, 0]);
});

test('no place nearby beats a median by more than its tolerance', () => {
  const random = new Random(1);
  for (let trial = 0; trial < 100; trial++) {
    const dimensions = 1 + random.below(4);
    const rows = range(1 + random.below(9), () => range(dimensions, () => random.gaussian() ** 3));
    const weights = rows.map(() => 10 ** (3 * random.uniform()));
    const costAt = (place) => sum(rows.map((row, i) => weights[i] * DISTANCES.euclidean(row, place)));
    const { centre, cost } = medianOf(rows, weights, 1e-3);
    const rivals = [
      ...rows,
      ...range(40, (i) => Array.from(centre.data, (value) => value + 2 ** (-i / 4) * random.gaussian())),
    ];
    expect(cost).toBeCloseTo(costAt(centre.data), 6);
    expect(cost).toBeLessThanOrEqual(1.001 * Math.min(...rivals.map(costAt)));
  }
});

test.each(SHAPE_NAMES)("the parts share out the seed's cost, and all but the last get κ of it: %s", async (shape) => {
  const random = new Random(1);
  const distance = distanceIn(rowsOf(shape, 300, 1));
  const weights = Float64Array.from(range(300, (item) => (item % 10 === 1 ? 0 : 0.5 + random.uniform())));
  const sites = Uint32Array.from(range(100, (site) => 3 * site));
  const labels = Uint32Array.from(weights, (_, item) =>
    range(100).reduce((a, b) => (distance(item, sites[b]) < distance(item, sites[a]) ? b : a)),
  );
  const distances = Float64Array.from(labels, (label, item) => distance(item, sites[label]));
  const connection = sum(distances.map((length, item) => weights[item] * length));
  const scheme = {
    session: { random, run: new Run() },
    weights,
    distance,
    price: connection / 100,
    epsilon: 0.5,
    kappa: 8,
  };
  const { parts, partOf } = await partitionItems(scheme, { sites, labels, distances }, bruteBalls(distance));
  expect(sum(parts.map(({ value }) => value))).toBeCloseTo(
    100 + new Set(labels.filter((_, item) => weights[item] > 0)).size,
    6,
  );
  expect(parts.slice(0, -1).filter(({ value }) => value < 8)).toEqual([]);
  expect(parts.map(({ members }) => [...members])).toEqual(
    parts.map((_, part) => range(300).filter((item) => partOf[item] === part && weights[item] > 0)),
  );
});
