// `certify: true` through the public calls, from whatever solution they find.
import { afterAll, describe, expect, it } from 'vitest';
import { createSolver } from '../../src/index.ts';
import { readPoints, samplePoints } from '../../src/io/index.ts';
import { Random } from '../../src/problem/random.ts';
import { hasSharedData, referenceRows, sharedPath } from '../support/shared-data.js';
import {
  allSolutions,
  anywhereInstance,
  finiteInstance,
  frameFor,
  onWarning,
  pick,
  SPACES,
  sum,
} from '../support/instances.js';

const solver = createSolver({ backend: 'cpu', threads: 1 });
afterAll(() => solver.dispose());

function certify({ kind, goal, weights, existing, ...problem }, given) {
  const options = {
    ...(goal.kind === 'count' ? { k: goal.count } : { openingCost: goal.sitePrices ?? goal.price }),
    weights,
    existing,
    certify: true,
    onWarning,
    ...given,
  };
  if (kind === 'table') return solver.solveMatrix(problem.costs, options);
  if (kind === 'metric') return solver.solveMetric(problem.count, problem.distance, options);
  return solver.solve(problem.points, { ...options, metric: problem.metric, sites: problem.sites });
}

/** Checks every bound against the optimum, and gives the mean share of it that they reach. */
async function meanTightness(trials, make) {
  const shares = [];
  for (let seed = 1001; seed <= 1000 + trials; seed++) {
    const { problem, best } = make(new Random(seed));
    // Brute force may leave a weightless client unserved, which the solver never does.
    if (!best || problem.goal.price === 0 || best.distances.includes(Infinity)) continue;
    // The instances may ask for more facilities than there are distinct places.
    const solution = await certify(problem, { effort: 'fast', seed }).catch(
      (error) => void expect(error.message, `seed ${seed}`).toMatch(/distinct/),
    );
    if (!solution) continue;
    const { cost, lowerBound, gap } = solution;
    expect(lowerBound, `seed ${seed}`).toBeLessThanOrEqual(best.cost * (gap === 0 ? 1 + 1e-9 : 1));
    expect(gap, `seed ${seed}`).toBe(cost === lowerBound ? 0 : cost / lowerBound - 1);
    if (lowerBound > 0 || best.cost > 1e-6) shares.push(lowerBound / best.cost);
  }
  expect(shares.length).toBeGreaterThan(trials / 2);
  return sum(shares) / shares.length;
}

function enumerated(random, options) {
  const { problem, model } = finiteInstance(random, {
    clients: 9,
    sites: 7,
    frame: frameFor(random, options.metric),
    ...options,
  });
  return { problem, best: allSolutions(model)[0] };
}

describe('the bound is at most the optimum by brute force, and close to it', () => {
  it.each(SPACES)('solve at sites: %s in %i dimensions', async (metric, dimensions) => {
    expect(
      await meanTightness(20, (random) =>
        enumerated(random, { kind: pick(random, ['points', 'listed']), metric, dimensions }),
      ),
    ).toBeGreaterThan(0.98);
  });

  it.each(SPACES)('solve anywhere: %s in %i dimensions', async (metric, dimensions) => {
    const make = (random) =>
      anywhereInstance(random, { metric, dimensions, clients: 5, frame: frameFor(random, metric) });
    expect(await meanTightness(10, make)).toBeGreaterThan(dimensions <= 3 ? 0.98 : 0.6);
  });

  it.each([
    ['solveMetric', 'metric'],
    ['solveMatrix', 'table'],
  ])('%s', async (_call, kind) => {
    expect(await meanTightness(50, (random) => enumerated(random, { kind }))).toBeGreaterThan(0.98);
  });
});

describe.runIf(hasSharedData())('the gap on TSPLIB', () => {
  it.each([
    ['points', 'bestAtPoints', 0.01],
    ['anywhere', 'bestAnywhere', 0.03],
  ])('is small: %s', async (sites, best, mostGap) => {
    for (const row of referenceRows().filter(({ points }) => points < 5000)) {
      const { points } = await readPoints(sharedPath(row.file));
      const { lowerBound, gap } = await solver.solve(points, {
        openingCost: row.openingCost,
        sites,
        certify: true,
        onWarning,
      });
      expect(lowerBound, `${row.file} at ${row.openingCost}`).toBeLessThanOrEqual(row[best]);
      expect(gap, `${row.file} at ${row.openingCost}`).toBeLessThanOrEqual(mostGap);
    }
  });
});

describe('a call that certifies', () => {
  const points = samplePoints({ count: 1500, noise: 0.1 });
  const options = { openingCost: 1, effort: 'fast', certify: true, onWarning };

  it('gives the same solution as one that does not, and the same bound on any number of threads', async () => {
    const plain = await solver.solve(points, { ...options, certify: false });
    const [one, two] = [await solver.solve(points, options), await solver.solve(points, { ...options, threads: 2 })];
    expect(plain).not.toHaveProperty('lowerBound');
    expect(one.facilities).toEqual(plain.facilities);
    expect(two.lowerBound).toBe(one.lowerBound);
  });

  it('reports progress while it does, and stops there at its signal', async () => {
    const controller = new AbortController();
    const fractions = [];
    const onProgress = ({ stage, fraction }) => {
      if (stage === 'certify' && fractions.push(fraction) === 3) setTimeout(() => controller.abort());
    };
    await expect(solver.solve(points, { ...options, signal: controller.signal, onProgress })).rejects.toMatchObject({
      code: 'aborted',
    });
    expect(fractions[2]).toBeGreaterThan(fractions[0]);
    expect(fractions.at(-1)).toBeLessThan(1);
  });

  it('proves a useful bound even when it has no time', async () => {
    const { cost } = await solver.solve(points, options);
    const { lowerBound, stats } = await solver.solve(points, { ...options, timeLimit: 0 });
    expect(stats.stoppedEarly).toBe(true);
    expect(lowerBound).toBeGreaterThan(0.7 * cost);
    expect(lowerBound).toBeLessThanOrEqual(cost);
  });
});
