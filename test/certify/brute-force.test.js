import { describe, expect, it } from 'vitest';
import { Random } from '../../src/problem/random.ts';
import {
  allSolutions,
  anywhereInstance,
  boundOf,
  finiteInstance,
  frameFor,
  pick,
  SPACES,
  sum,
} from '../support/instances.js';

/** Checks every bound against the optimum, and gives the mean share of it that the best solutions' bounds reach. */
async function meanTightness(trials, make) {
  const shares = [];
  for (let seed = 1; seed <= trials; seed++) {
    const { problem, best, poor } = make(new Random(seed));
    if (!best) continue;
    const bounds = [await boundOf(problem, best), await boundOf(problem, poor)];
    for (const bound of bounds) expect(bound, `seed ${seed}`).toBeLessThanOrEqual(best.cost);
    expect(Math.min(...bounds), `seed ${seed}`).toBeGreaterThanOrEqual(0);
    if (best.cost > 1e-9 * poor.cost) shares.push(bounds[0] / best.cost);
  }
  expect(shares.length).toBeGreaterThan(trials / 2);
  return sum(shares) / shares.length;
}

function enumerated(random, options) {
  const { problem, model } = finiteInstance(random, {
    clients: 8,
    sites: 7,
    frame: frameFor(random, options.metric),
    ...options,
  });
  const solutions = allSolutions(model);
  return { problem, best: solutions[0], poor: pick(random, solutions) };
}

describe('the bound is at most the optimum of every subset of sites, and close to it', () => {
  it.each(SPACES)('%s in %i dimensions', async (metric, dimensions) => {
    expect(
      await meanTightness(40, (random) =>
        enumerated(random, { kind: pick(random, ['points', 'listed']), metric, dimensions }),
      ),
    ).toBeGreaterThan(0.99);
  });

  it.each(['euclidean', 'manhattan', 'cosine'])('%s rows long enough for float32 SIMD', async (metric) => {
    expect(
      await meanTightness(20, (random) => enumerated(random, { kind: 'listed', metric, dimensions: 101, clients: 20 })),
    ).toBeGreaterThan(0.98);
  });

  it.each(['metric', 'table'])('a %s', async (kind) => {
    expect(await meanTightness(80, (random) => enumerated(random, { kind }))).toBeGreaterThan(0.98);
  });
});

describe('with facilities anywhere, the bound is at most the best of every partition', () => {
  it.each(SPACES)('%s in %i dimensions', async (metric, dimensions) => {
    const make = (random) =>
      anywhereInstance(random, { metric, dimensions, clients: 6, frame: frameFor(random, metric) });
    const promised = metric === 'manhattan' ? 0.5 : Math.SQRT1_2;
    expect(await meanTightness(16, make)).toBeGreaterThan(dimensions <= 3 ? 0.98 : promised);
  });
});
