import { expect, it } from 'vitest';
import { shareOf, sharesOf } from '../../src/certify/shares.ts';
import { Random } from '../../src/problem/random.ts';
import { anywhereInstance, boundOf, flat, range, sum } from '../support/instances.js';

// In the plane a bound is tight, so no slack could hide a sum that is too high.
it('the bounds of shares add up to at most the optimum of the whole', async () => {
  const tightness = [];
  for (let seed = 1; seed <= 20; seed++) {
    const { problem, best } = anywhereInstance(new Random(seed), { metric: 'euclidean', dimensions: 2, clients: 5 });
    const twice = (values) => values && values.constructor.from([...values, ...values]);
    const doubled = {
      problem: {
        ...problem,
        points: { data: twice(problem.points.data), dimensions: 2 },
        weights: twice(problem.weights ?? new Float64Array(5).fill(1)).map((weight) => weight / 2),
      },
      solution: { ...best, labels: twice(best.labels), distances: twice(best.distances) },
    };
    const shares = [0, 5].map((first) => shareOf(doubled, Uint32Array.from(range(5, (i) => first + i)), 2));
    const bound = sum(await Promise.all(shares.map((share) => boundOf(share.problem, share.solution))));
    expect(sum(shares.map((share) => share.solution.cost)), `seed ${seed}`).toBeCloseTo(best.cost, 9);
    expect(bound, `seed ${seed}`).toBeLessThanOrEqual(best.cost);
    if (best.cost > 0) tightness.push(bound / best.cost);
  }
  expect(sum(tightness) / tightness.length).toBeGreaterThan(0.98);
});

/** Far apart clusters with their points on 8 spokes of length 1 about the hub, which is the best place. */
function wheels(count, size) {
  const hubs = range(count, (hub) => [100 * hub, 0, 0, 0]);
  const rows = hubs.flatMap((hub) =>
    range(size, (i) => hub.map((value, axis) => value + (axis === i % 4 ? (i % 8 < 4 ? 1 : -1) : 0))),
  );
  const problem = {
    kind: 'points',
    points: flat(rows),
    metric: 'euclidean',
    sites: 'anywhere',
    goal: { kind: 'price', price: size },
  };
  const labels = Uint32Array.from(rows, (_row, i) => Math.floor(i / size));
  return {
    problem,
    solution: {
      labels,
      distances: new Float64Array(rows.length).fill(1),
      count,
      cost: 2 * rows.length,
      facilities: flat(hubs),
    },
  };
}

it('a large input in many dimensions is bounded in shares that hold each point once', async () => {
  const whole = wheels(300, 104);
  const { count, at } = sharesOf(whole);
  const sorted = (values) => Float64Array.from(values).sort().join();
  expect(count).toBe(3);
  expect(sorted(range(count).flatMap((index) => [...at(index).problem.points.data]))).toBe(
    sorted(whole.problem.points.data),
  );

  const bound = await boundOf(whole.problem, whole.solution);
  expect(bound).toBeLessThanOrEqual(whole.solution.cost);
  expect(bound).toBeGreaterThan(0.9 * whole.solution.cost);
});
