import { describe, expect, it } from 'vitest';
import { Random } from '../../src/problem/random.ts';
import { boundOf, DISTANCES, flat, range, serve } from '../support/instances.js';

/** Far apart stars: the hub is the best place for each one's facility, anywhere or at points, so the optimum is known. */
function stars(count, dimensions, sites) {
  const random = new Random(count);
  const hubs = range(count, (star) => range(dimensions, (axis) => (axis === 0 ? 100 * star : 100 * random.uniform())));
  const spokes = hubs.flatMap((hub) =>
    range(10, () => hub.map(() => random.gaussian() / 4)).flatMap((arm) =>
      [1, -1].map((sign) => hub.map((value, axis) => value + sign * arm[axis])),
    ),
  );
  const rows = [...hubs, ...spokes];
  const goal = { kind: 'price', price: 20 };
  const costs = rows.map((row) => hubs.map((hub) => DISTANCES.euclidean(row, hub)));
  const solution = { ...serve({ costs, standing: 0, goal }, range(count)), facilities: flat(hubs) };
  return { rows, solution, problem: { kind: 'points', points: flat(rows), metric: 'euclidean', sites, goal } };
}

describe('a certificate as part of a call', () => {
  it.each([
    [2, 'anywhere'],
    [2, 'points'],
    [8, 'points'],
  ])('meets a known optimum, the same way twice: %i dimensions, %s', async (dimensions, sites) => {
    const { problem, solution } = stars(60, dimensions, sites);
    const bound = await boundOf(problem, solution);
    expect(bound).toBeLessThanOrEqual(solution.cost);
    expect(bound).toBeGreaterThan(0.997 * solution.cost);
    expect(await boundOf(problem, solution)).toBe(bound);
  });

  it('asks a distance function for few of the pairs', async () => {
    const { rows, problem, solution } = stars(200, 2, 'points');
    let calls = 0;
    const distance = (i, j) => (calls++, Math.hypot(rows[i][0] - rows[j][0], rows[i][1] - rows[j][1]));
    expect(
      await boundOf(
        { kind: 'metric', count: rows.length, distance, existing: new Uint32Array(), goal: problem.goal },
        solution,
      ),
    ).toBeGreaterThan(0.997 * solution.cost);
    expect(calls).toBeLessThan(0.1 * rows.length ** 2);
  });

  it('proves the cost of merging the closest pair when k is one short of the points', async () => {
    const rows = range(200, (i) => [i === 1 ? 0.25 : i, 0]);
    const goal = { kind: 'count', count: 199 };
    const solution = serve(
      { costs: rows.map((row) => rows.map((site) => DISTANCES.euclidean(row, site))), standing: 0, goal },
      range(199, (i) => i + 1),
    );
    for (const sites of ['points', 'anywhere']) {
      const bound = await boundOf(
        { kind: 'points', points: flat(rows), metric: 'euclidean', sites, goal },
        { ...solution, facilities: flat(rows.slice(1)) },
      );
      expect(bound).toBeLessThanOrEqual(0.25);
      expect(bound).toBeGreaterThan(0.24);
    }
  });

  it('reports progress from a half to 1', async () => {
    const { problem, solution } = stars(10, 2, 'anywhere');
    const reports = [];
    await boundOf(problem, solution, { onProgress: (progress) => reports.push(progress) });
    expect([reports[0], reports.at(-1)]).toEqual(
      [0.5, 1].map((fraction) => ({ stage: 'certify', fraction, cost: solution.cost })),
    );
  });

  it('gives a valid bound wherever the time runs out, and a better one later', async () => {
    const { problem, solution } = stars(300, 3, 'anywhere');
    const bounds = [];
    for (const checks of [0, 1, 3, 9, 27, 81, 243]) {
      let left = checks;
      const finishSignal = {
        get aborted() {
          return left-- <= 0;
        },
      };
      bounds.push(await boundOf(problem, solution, { finishSignal }));
    }
    expect(bounds[0]).toBeGreaterThan(0.8 * solution.cost);
    expect(bounds).toEqual(bounds.toSorted((a, b) => a - b));
    expect(bounds.at(-1)).toBeGreaterThan(0.9 * solution.cost);
    expect(bounds.at(-1)).toBeLessThanOrEqual(solution.cost);
  });

  it('rejects when it is cancelled', async () => {
    const { problem, solution } = stars(10, 2, 'points');
    const controller = new AbortController();
    await expect(
      boundOf(problem, solution, { signal: controller.signal, onProgress: () => controller.abort() }),
    ).rejects.toMatchObject({ code: 'aborted' });
  });
});

it('drops a bound above the cost, and says why', async () => {
  const { rows, problem, solution } = stars(3, 2, 'points');
  const distance = (i, j) => DISTANCES.euclidean(rows[i], rows[j]);
  const warnings = [];
  const metric = { kind: 'metric', count: rows.length, distance, existing: new Uint32Array(), goal: problem.goal };
  expect(
    await boundOf(
      metric,
      { ...solution, cost: 0.9 * solution.cost },
      { onWarning: (message) => warnings.push(message) },
    ),
  ).toBe(problem.goal.price);
  expect(warnings).toEqual([expect.stringContaining('triangle inequality')]);
});
