import { describe, expect, it } from 'vitest';
import { Random } from '../../src/problem/random.ts';
import { optimise } from '../support/highs.js';
import { boundOf, finiteInstance, serve } from '../support/instances.js';

describe('the bound is at most the linear relaxation by HiGHS, and within 1% of it', () => {
  it.each([
    { kind: 'points', metric: 'euclidean', dimensions: 2 },
    { kind: 'points', metric: 'euclidean', dimensions: 24 },
    { kind: 'points', metric: 'haversine', dimensions: 2 },
    { kind: 'listed', metric: 'manhattan', dimensions: 3 },
    { kind: 'listed', metric: 'cosine', dimensions: 4 },
    { kind: 'metric', metric: 'manhattan', dimensions: 2 },
    { kind: 'table', metric: 'euclidean', dimensions: 2 },
  ])('$kind, $metric, $dimensions dimensions', async (shape) => {
    let checked = 0;
    for (let seed = 1; seed <= 10; seed++) {
      const { problem, model } = finiteInstance(new Random(seed), {
        ...shape,
        clients: 50,
        sites: shape.kind === 'table' ? 16 : 36,
      });
      const optimum = optimise(model, { integral: true });
      if (!optimum) continue;
      const solution = serve(model, optimum.opened);
      const bound = await boundOf(problem, solution);
      const relaxed = optimise(model, { integral: false }).cost;
      expect(bound, `seed ${seed}`).toBeLessThanOrEqual(solution.cost);
      expect(bound, `seed ${seed}`).toBeLessThanOrEqual(relaxed * (1 + 1e-7));
      expect(bound, `seed ${seed}`).toBeGreaterThanOrEqual(0.99 * relaxed);
      checked++;
    }
    expect(checked).toBeGreaterThan(5);
  });
});
