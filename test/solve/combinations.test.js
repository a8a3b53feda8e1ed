// Inputs large enough to be split into parts, under every combination of options.
import { describe, expect, test } from 'vitest';
import { assign, solve, sweep } from '../../src/index.ts';
import { Random } from '../../src/problem/random.ts';
import { DISTANCES, range } from '../support/instances.js';
import { audit, clusters, rowsOf } from './audit.js';

const SHAPES = [
  ['euclidean', 2],
  ['euclidean', 40],
  ['manhattan', 3],
  ['cosine', 30],
  ['haversine', 2],
];

describe.each(SHAPES)('%s in %i dimensions', (metric, dimensions) => {
  const rows = clusters({ count: 3605, dimensions, groups: 30, apart: 6 });
  const [points, siteList, standing] = [rows.slice(0, 3000), rows.slice(3000, 3600), rows.slice(3600)];
  const random = new Random(5);
  const weights = points.map(() => (random.below(10) === 0 ? 0 : 3 * random.uniform()));
  const price = 3 * DISTANCES[metric](points[0], points[30]);

  test.each(['anywhere', 'points', 'listed'])(
    'gives valid solutions with sites %s, and k agrees with a price',
    async (where) => {
      const sites = where === 'listed' ? siteList : where;
      for (const extras of [{}, { weights, existing: standing }]) {
        const options = { metric, sites, ...extras };
        const priced = audit(
          points,
          { ...options, openingCost: price },
          await solve(points, { ...options, openingCost: price }),
        );
        const counted = audit(
          points,
          { ...options, k: priced.count },
          await solve(points, { ...options, k: priced.count }),
        );
        expect(Math.abs(counted.connectionCost - priced.connectionCost) / priced.cost).toBeLessThan(0.01);
      }
    },
  );

  test('prefers cheap sites', async () => {
    const openingCost = siteList.map((_site, index) => (index % 7 === 0 ? price : 1e4 * price));
    const options = { metric, sites: siteList, openingCost, effort: 'fast' };
    const solution = audit(points, options, await solve(points, options));
    const cheapOnly = await solve(points, {
      metric,
      sites: siteList.filter((_site, index) => index % 7 === 0),
      openingCost: price,
    });
    expect(solution.cost / cheapOnly.cost).toBeLessThan(1.01);
  });

  test('assigns new points to their nearest facility', async () => {
    const { labels, distances } = await assign(siteList, points.slice(0, 77), { metric });
    const truth = siteList.map((row) => range(77, (facility) => DISTANCES[metric](row, points[facility])));
    expect(Array.from(labels)).toEqual(truth.map((row) => row.indexOf(Math.min(...row))));
    expect(Math.max(...truth.map((row, i) => Math.abs(distances[i] / Math.min(...row) - 1)))).toBeLessThan(1e-9);
  });

  test('gives the same result on any number of threads, and another for another seed', async () => {
    const options = { metric, openingCost: price, effort: 'fast' };
    const run = async (extra) => rowsOf((await solve(points, { ...options, ...extra })).facilities);
    const first = await run({ threads: 1 });
    for (const threads of [3, 3]) expect(await run({ threads })).toEqual(first);
    expect(await run({ seed: 2 })).not.toEqual(first);
  });
});

describe('sweep', () => {
  const points = clusters({ count: 2000, dimensions: 2 });

  test('matches separate solves, in the order given', async () => {
    const rows = await sweep(points, [30, 3, 300]);
    expect(rows.map(({ openingCost }) => openingCost)).toEqual([30, 3, 300]);
    for (const { openingCost, count, connectionCost, cost } of rows) {
      expect(cost).toBeCloseTo(openingCost * count + connectionCost, 6);
      expect(Math.abs(cost / (await solve(points, { openingCost })).cost - 1)).toBeLessThan(0.005);
    }
  });

  test('chooses a range over which the count falls', async () => {
    const counts = (await sweep(points, undefined, { effort: 'fast' })).map(({ count }) => count);
    expect(counts).toEqual(counts.toSorted((a, b) => b - a));
    expect(counts[0]).toBeGreaterThan(5 * counts.at(-1));
  });
});

test('keepParts gives each point its part', async () => {
  const { parts, stats } = await solve(clusters({ count: 20_000, dimensions: 2 }), {
    openingCost: 5,
    keepParts: true,
    effort: 'fast',
  });
  expect(stats.parts).toBeGreaterThan(3);
  expect([...new Set(parts)].sort((a, b) => a - b)).toEqual(range(stats.parts));
});
