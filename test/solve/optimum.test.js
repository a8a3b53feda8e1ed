// Small random problems of every kind, against their optima by enumeration.
import { describe, expect, test } from 'vitest';
import { solve, solveMatrix, solveMetric } from '../../src/index.ts';
import { Random } from '../../src/problem/random.ts';
import { allSolutions, anywhereInstance, finiteInstance, pick } from '../support/instances.js';
import { audit, auditAssignment, priceOf, rowsOf } from './audit.js';

const METRICS = ['euclidean', 'manhattan', 'cosine', 'haversine'];
const TRIALS = Number(process.env.UFL_TRIALS ?? 25);

function optionsOf({ goal, weights, metric, sites, existing }) {
  return {
    weights,
    metric,
    sites,
    existing,
    ...(goal.kind === 'count' ? { k: goal.count } : { openingCost: goal.sitePrices ?? (goal.price || 1e-300) }),
  };
}

const distinct = (points) => new Set(rowsOf(points).map(String)).size;

/** Runs `check` on seeded instances. It gives the cost over the optimum, or nothing where there is no solution. */
async function expectOptimal(check, { tolerance, misses = 0 }) {
  const excesses = [];
  for (let seed = 0; seed < TRIALS; seed++) {
    const ratio = await check(new Random(seed)).catch((error) =>
      Promise.reject(Object.assign(error, { message: `seed ${seed}: ${error.message}` })),
    );
    if (ratio !== undefined) excesses.push({ seed, excess: ratio - 1 });
  }
  expect(excesses.length).toBeGreaterThan(0.7 * TRIALS);
  expect(excesses.filter(({ excess }) => !(excess <= tolerance)).slice(Math.ceil(misses * TRIALS))).toEqual([]);
  expect(excesses.filter(({ excess }) => excess > 0.06)).toEqual([]);
}

const ratioOf = (cost, optimum) => (cost + 1e-7) / (optimum + 1e-7);

describe.each(METRICS)('%s', (metric) => {
  const dimensionsFor = (random) => (metric === 'haversine' ? 2 : pick(random, [metric === 'cosine' ? 2 : 1, 2, 3, 7]));

  test.each(['points', 'listed'])('reaches the optimum at %s sites', (kind) =>
    expectOptimal(
      async (random) => {
        const { problem, model } = finiteInstance(random, {
          kind,
          metric,
          dimensions: dimensionsFor(random),
          clients: kind === 'points' ? 9 : 25,
          sites: 8,
        });
        const options = optionsOf(problem);
        if (options.k - model.standing > distinct(kind === 'points' ? problem.points : problem.sites) - 1)
          return undefined;
        return ratioOf(
          audit(problem.points, options, await solve(problem.points, options)).cost,
          allSolutions(model)[0].cost,
        );
      },
      { tolerance: 1e-4 },
    ),
  );

  // The search is local, and free places have more traps than sites do.
  test('nears the optimum anywhere', () =>
    expectOptimal(
      async (random) => {
        const { problem, best } = anywhereInstance(random, { metric, dimensions: dimensionsFor(random), clients: 6 });
        const options = optionsOf(problem);
        if (options.k > distinct(problem.points)) return undefined;
        return ratioOf(audit(problem.points, options, await solve(problem.points, options)).cost, best.cost);
      },
      { tolerance: 2e-3, misses: 0.03 },
    ));
});

test.each(['metric', 'table'])('reaches the optimum of a %s', (kind) =>
  expectOptimal(
    async (random) => {
      const { problem, model } = finiteInstance(random, { kind, clients: kind === 'metric' ? 9 : 20, sites: 9 });
      const options = optionsOf(problem);
      const [best] = allSolutions(model);
      const solving =
        kind === 'metric' ? solveMetric(problem.count, problem.distance, options) : solveMatrix(problem.costs, options);
      const solution = await solving.catch((error) =>
        error.code === 'infeasible' && (!best || best.distances.includes(Infinity)) ? undefined : Promise.reject(error),
      );
      if (!solution) return undefined;
      const { standing, costs, weights } = model;
      expect(Array.from(solution.sites.subarray(0, standing))).toEqual(Array.from(problem.existing));
      expect(solution.count).toBe(options.k ?? new Set(solution.sites).size);
      const paid = priceOf(solution, options, standing);
      auditAssignment(solution, (client, facility) => costs[client][standing + solution.sites[facility]], {
        weights,
        paid,
        idleAllowed: options.k ?? standing,
      });
      return best.distances.includes(Infinity) ? undefined : ratioOf(solution.cost, best.cost);
    },
    { tolerance: 1e-4 },
  ),
);
