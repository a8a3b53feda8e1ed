// Tables in which most pairs are forbidden, against HiGHS. `node bench/tables.js sparse` runs more and larger ones.
import { expect, test } from 'vitest';
import { solveMatrix } from '../../src/index.ts';
import { Random } from '../../src/problem/random.ts';
import { auditAssignment } from '../solve/audit.js';
import { range } from '../support/instances.js';
import { optimumOf, sparseTable } from '../support/sparse-tables.js';

test.each(range(8))('table %i is solved at the least feasible k, and refused below it', async (seed) => {
  const { costs, fewest, calls } = sparseTable(new Random(1000 + seed), 50);
  for (const options of calls) {
    const solution = await solveMatrix(costs, { ...options, certify: true });
    const optimum = optimumOf(costs, options);
    auditAssignment(solution, (client, facility) => costs[client][solution.sites[facility]], {
      weights: options.weights,
      paid: (options.openingCost ?? 0) * solution.count,
    });
    expect(solution.cost).toBeLessThanOrEqual(optimum * 1.001);
    expect(solution.lowerBound).toBeLessThanOrEqual(optimum * (1 + 1e-9));
  }
  await expect(solveMatrix(costs, { k: fewest - 1 })).rejects.toMatchObject({ code: 'infeasible' });
});

/** Separate triangles, whose sides are the clients. Each needs two corners, but half of all three does in the relaxation. */
const triangles = (count) =>
  range(3 * count, (side) =>
    range(3 * count, (corner) => (Math.floor(side / 3) === Math.floor(corner / 3) && side !== corner ? 1 : Infinity)),
  );

test('infeasible says whether it is proven', async () => {
  await expect(solveMatrix(triangles(20), { k: 25 })).rejects.toThrow(/No 25 sites can .* this is proven/);
  await expect(solveMatrix(triangles(20), { k: 39 })).rejects.toThrow(/covering search .* not proven.* 1 of the 60/);
  expect((await solveMatrix(triangles(20), { k: 40 })).cost).toBe(60);
});

test('a table may have more sites than a list has ranks', async () => {
  const sites = 70_000;
  const costs = range(4, (client) => range(sites, (site) => (site % 4 === client ? 1 + (site % 7) : Infinity)));
  expect(await solveMatrix(costs, { openingCost: 1 })).toMatchObject({ cost: 8, stats: { search: 'table' } });
});
