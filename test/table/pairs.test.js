// solvePairs against HiGHS, against solveMatrix on the same table, and on San Francisco's road distances.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { solveMatrix, solvePairs, UNSERVED } from '../../src/index.ts';
import { readPairs } from '../../src/io/index.ts';
import { lowerBound } from '../../src/certify/index.ts';
import { posePairs } from '../../src/problem/pose-pairs.ts';
import { Random } from '../../src/problem/random.ts';
import { Run } from '../../src/problem/run.ts';
import { auditAssignment } from '../solve/audit.js';
import { range, sum } from '../support/instances.js';
import { nearbyPairs, pairsOfTable } from '../support/networks.js';
import { hasSharedData, sharedPath } from '../support/shared-data.js';
import { optimumOf, sparseTable } from '../support/sparse-tables.js';

test.each(range(4))('random table %i costs what HiGHS gives, and no bound exceeds that', async (seed) => {
  const { costs, calls } = sparseTable(new Random(2000 + seed), 50);
  const pairs = pairsOfTable(costs);
  for (const options of calls) {
    const solution = await solvePairs(pairs, options);
    const optimum = optimumOf(costs, options);
    const terms = { weights: options.weights, paid: (options.openingCost ?? 0) * solution.count };
    auditAssignment(solution, (client, facility) => costs[client][solution.sites[facility]], terms);
    expect(solution.cost).toBeLessThanOrEqual(optimum * 1.001);
    const bound = await lowerBound(await posePairs(new Run(), pairs, options), solution, new Run());
    expect(bound).toBeLessThanOrEqual(optimum * (1 + 1e-9));
    expect(bound).toBeGreaterThan(0.7 * optimum);
  }
});

test('existing facilities, prices by site and every limit give what they give in the dense table', async () => {
  const random = new Random(1);
  const pairs = nearbyPairs(random, 60, 6, 3);
  const table = range(60, () => range(36, () => Infinity));
  pairs.costs.forEach((cost, pair) => (table[pairs.clients[pair]][pairs.sites[pair]] = cost));
  const weights = range(60, () => random.below(4));
  for (const options of [
    { k: 8, existing: [0, 20], weights },
    { openingCost: range(36, () => 1 + 3 * random.uniform()), existing: [7] },
    { k: 3, penalty: 4, maxDistance: 1.5, weights },
    { openingCost: 5, maxDistance: 1.4 },
    { k: 9, capacity: 8 },
    { k: 7, start: [1, 2, 3] },
  ]) {
    const [sparse, dense] = [await solvePairs(pairs, options), await solveMatrix(table, options)];
    expect(sparse.cost).toBeCloseTo(dense.cost, 9);
  }
});

test('more sites than 16 bits can number', async () => {
  // A ring, in which each client may use its own site for nothing and either neighbour's for 1.
  const count = 66_000;
  const clients = range(3 * count, (pair) => Math.floor(pair / 3));
  const sites = clients.map((client, pair) => (client + count - 1 + (pair % 3)) % count);
  const costs = sites.map((site, pair) => Number(site !== clients[pair]));
  const openingCost = range(count, (site) => (site % 3 === 1 ? 2 : 5));
  const solution = await solvePairs({ clients, sites, costs }, { openingCost, certify: true, effort: 'fast' });
  expect(solution).toMatchObject({ count: count / 3, cost: (4 * count) / 3, gap: 0 });
});

test('a reach and a penalty are heeded in a table too large to be made dense', async () => {
  const pairs = nearbyPairs(new Random(2), 2000, 12, 4);
  const options = { k: 30, maxDistance: 1.2, penalty: 10, effort: 'fast', certify: true };
  const { distances, unserved, gap } = await solvePairs(pairs, options);
  expect(distances.filter((distance) => distance > 1.2)).toEqual(new Float64Array(unserved).fill(Infinity));
  expect(gap).toBeLessThan(0.05);
});

test('of a repeated pair the cheapest counts, and Infinity forbids one', async () => {
  const pairs = { clients: [0, 0, 0, 1, 1], sites: [0, 0, 1, 0, 1], costs: [7, 3, Infinity, 4, 0] };
  expect(await solvePairs(pairs, { k: 1 })).toMatchObject({ cost: 7, sites: Int32Array.of(0) });
});

test('a client without a pair is refused, or left unserved at a penalty', async () => {
  const pairs = { clients: [0, 2], sites: [0, 0], costs: [1, 2] };
  await expect(solvePairs(pairs, { k: 1 })).rejects.toThrow(/No pair lists the client of row 1/);
  const solution = await solvePairs(pairs, { k: 1, penalty: 10, weights: [1, 1, 1, 2] });
  expect(solution).toMatchObject({ cost: 33, labels: Uint32Array.of(0, UNSERVED, 0, UNSERVED) });
});

test.each([
  [undefined, /pairs must be \{ clients, sites, costs \}/],
  [{ clients: [0], sites: [0, 1], costs: [1] }, /of one length, but hold 1, 2, 1/],
  [{ clients: [], sites: [], costs: [] }, /empty/],
  [{ clients: ['a'], sites: [0], costs: [1] }, /clients\[0\] is "a"; it must be an index/],
  [{ clients: [0], sites: [6075010100], costs: [1] }, /sites\[0\] is 6075010100.*Number names and ids/],
  [{ clients: [0, 0], sites: [0, 1], costs: [1, NaN] }, /costs\[1\] is NaN/],
  [{ clients: [0], sites: [0], costs: [-1] }, /costs\[0\] is -1/],
])('%j is refused', async (pairs, message) => {
  await expect(solvePairs(pairs, { k: 1 })).rejects.toMatchObject({
    code: 'invalid-input',
    message: expect.stringMatching(message),
  });
});

test.skipIf(!hasSharedData())('San Francisco gives the three values found by enumeration', async () => {
  const text = readFileSync(sharedPath('published/san-francisco/pairs.csv'));
  const { pairs, weights } = await readPairs(text, {
    pairs: ['DestinationName', 'name', 'distance'],
    weights: 'demand',
  });
  expect((await solvePairs(pairs, { weights, k: 4 })).cost).toBeCloseTo(2_848_268_129.71, 1);
  expect((await solvePairs(pairs, { weights, maxDistance: 5000, openingCost: 1e12 })).count).toBe(8);
  const covering = await solvePairs(pairs, { weights, maxDistance: 5000, k: 4, penalty: 1e9 });
  expect(sum(Array.from(covering.loads))).toBe(875_247);
});
