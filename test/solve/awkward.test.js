// Random mixtures of awkward data and options. Any answer must be valid, and no dearer than the two trivial ones.
import { expect, test } from 'vitest';
import { solve } from '../../src/index.ts';
import { Random } from '../../src/problem/random.ts';
import { DISTANCES, pick, range, sum } from '../support/instances.js';
import { audit, clusters } from './audit.js';

const SHAPES = {
  plain: (rows) => rows,
  grid: (rows) => rows.map((row) => row.map((value) => Math.round(value / 4) + 0.5)),
  line: (rows) => rows.map(([first], _i, [model]) => model.map((value) => value * first)),
  outliers: (rows) => rows.map((row, i) => (i % 500 === 7 ? row.map((value) => value * 1e12) : row)),
  decades: (rows) => rows.map((row, i) => row.map((value) => value * 10 ** (i % 20))),
  twins: (rows) => rows.map((_row, i) => rows[i >> 1].map((value) => value + (i % 2) * 1e-9)),
  constantAxes: (rows) => rows.map((row) => row.map((value, axis) => (axis % 2 === 0 ? value : 1e6))),
};

function instance(random) {
  const metric = pick(random, ['euclidean', 'euclidean', 'manhattan', 'cosine']);
  const [count, dimensions] = [pick(random, [40, 700, 2500]), pick(random, [2, 3, 10, 33, 70])];
  const shape = pick(random, Object.keys(SHAPES));
  const rows = SHAPES[shape](
    clusters({ count: count + 60, dimensions, groups: pick(random, [1, 9, 200]), seed: random.uint32() }),
  );
  const points = rows.slice(0, count);
  const distance = (a, b) => DISTANCES[metric](a, b);
  const weights = pick(random, [
    undefined,
    points.map(() => 10 ** (12 * random.uniform() - 6)),
    points.map((_row, i) => Number(i % 9 === 0)),
  ]);
  const alone = sum(points.map((row, i) => (weights?.[i] ?? 1) * distance(row, points[0])));
  const goal =
    random.below(3) === 0
      ? { k: 2 + random.below(3) ** 2 }
      : { openingCost: (alone || 1) * 10 ** (-7 * random.uniform()) };
  const sites = pick(random, ['anywhere', 'anywhere', 'points', rows.slice(count)]);
  const existing = random.below(4) === 0 ? rows.slice(-2) : undefined;
  const ceiling =
    Array.isArray(sites) || goal.k ? Infinity : Math.min(goal.openingCost + alone, goal.openingCost * count);
  return {
    shape,
    points,
    ceiling,
    options: { metric, weights, sites, existing, effort: pick(random, ['fast', 'default']), ...goal },
  };
}

test.each(range(Number(process.env.UFL_TRIALS ?? 60)))('seed %i', async (seed) => {
  const { shape, points, ceiling, options } = instance(new Random(seed));
  const solution = await solve(points, options).catch((error) =>
    /distinct places/.test(error.message) && /grid|line/.test(shape) ? undefined : Promise.reject(error),
  );
  if (solution) expect(audit(points, options, solution).cost, shape).toBeLessThanOrEqual(ceiling * (1 + 1e-6));
});
