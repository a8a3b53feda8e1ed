// Random small problems with limits, and a check of an answer that shares no code with the product.
import { expect } from 'vitest';
import * as ufl from '../../src/index.ts';
import { amountAt, DISTANCES, pick, range, sum } from '../support/plain.js';

export { optimumUnderLimits as optimumOf } from '../support/highs.js';

const METRICS = Object.keys(DISTANCES);

export const rowsOf = ({ data, dimensions }) =>
  range(data.length / dimensions, (row) => [...data.subarray(row * dimensions, (row + 1) * dimensions)]);

/** `kind` is 'anywhere', 'points', 'sites', 'metric' or 'matrix'. */
export function randomCase(random, kind) {
  const maybe = (chance) => random.uniform() < chance;
  const metric = pick(random, METRICS);
  // A coarse grid makes equal points, equal sites and ties.
  const grid = pick(random, [4, 30, 1e6]);
  const place = () => range(2, () => 1 + (40 * random.below(grid)) / grid);
  const count = 6 + random.below(14);
  const points = range(count, place);
  const sites = ['sites', 'matrix'].includes(kind) ? range(4 + random.below(5), place) : points;
  const byIndex = ['metric', 'matrix'].includes(kind);
  const existing = range(maybe(0.3) ? 1 + random.below(2) : 0, byIndex ? undefined : place);
  const distance = DISTANCES[metric];
  const costs = points.map((point) => sites.map((site) => distance(point, site)));
  if (kind === 'matrix' && maybe(0.4))
    costs.forEach((row, client) =>
      row.forEach((_cost, site) => site !== client % row.length && maybe(0.2) && (row[site] = Infinity)),
    );
  const usual = sum(costs.flat().filter(Number.isFinite)) / costs.flat().length || 1;

  const options = { existing };
  if (maybe(0.5)) options.weights = range(count, (client) => (client > 0 && maybe(0.1) ? 0 : 1 + random.below(9)));
  if (maybe(0.4)) options.demands = range(count, () => random.below(20) / pick(random, [1, 10]));
  const opened = 2 + random.below(2);
  if (maybe(0.5)) options.k = existing.length + opened;
  else if (kind !== 'anywhere' && random.uniform() < 0.5)
    options.openingCost = sites.map(() => 5 * usual * random.uniform());
  else options.openingCost = usual * pick(random, [0.5, 3, 50]);
  if (maybe(0.35)) options.maxDistance = usual * (0.6 + random.uniform());
  if (maybe(0.35)) options.penalty = usual * pick(random, [0.31, 0.83, 100]);
  if (maybe(0.75) || !(options.maxDistance ?? options.penalty)) {
    const demand = sum(options.demands ?? options.weights ?? [count]) || 1;
    const each = demand / (existing.length + opened) / pick(random, [0.6, 0.9, 0.98]);
    const varies = kind !== 'anywhere' && maybe(0.4);
    options.capacity = varies ? sites.map(() => each * (0.6 + 0.7 * random.uniform())) : each;
    if (!byIndex && existing.length > 0 && (varies || maybe(0.5)))
      options.existingCapacity = existing.map(() => each * (0.8 + 0.4 * random.uniform()));
  }

  const solve = (more) => {
    const all = { ...options, threads: 1, onWarning: expect.unreachable, ...more };
    if (kind === 'matrix') return ufl.solveMatrix(costs, all);
    if (kind === 'metric') return ufl.solveMetric(count, (i, j) => costs[i][j], all);
    return ufl.solve(points, { ...all, metric, sites: kind === 'sites' ? sites : kind });
  };
  return { kind, points, sites, costs, distance, byIndex, options, solve };
}

/** Checks every field of a solution. */
export function audit({ points, sites, costs, distance, byIndex, options }, solution) {
  const { weights, demands = weights, existing = [], maxDistance = Infinity, penalty, capacity } = options;
  const places = solution.facilities && rowsOf(solution.facilities);
  const loads = range(solution.count, () => 0);
  let [connection, penalties, unserved] = [0, 0, 0];
  solution.labels.forEach((label, client) => {
    if (label === ufl.UNSERVED) {
      expect(penalty).toBeDefined();
      expect(solution.distances[client]).toBe(Infinity);
      unserved++;
      penalties += penalty * (weights?.[client] ?? 1);
      return;
    }
    const length = byIndex ? costs[client][solution.sites[label]] : distance(points[client], places[label]);
    if (!(length <= maxDistance * (1 + 1e-11) && Math.abs(solution.distances[client] - length) <= 1e-7 * (1 + length)))
      expect.fail(`Client ${client} is at ${length}, and reported at ${solution.distances[client]}.`);
    connection += (weights?.[client] ?? 1) * length;
    loads[label] += demands?.[client] ?? 1;
  });

  let prices = 0;
  loads.forEach((load, facility) => {
    const site = solution.sites?.[facility];
    const isNew = facility >= existing.length;
    const most =
      isNew || byIndex
        ? amountAt(capacity, site, Infinity)
        : amountAt(options.existingCapacity ?? capacity, facility, Infinity);
    expect(load).toBeLessThanOrEqual(most * (1 + 1e-9));
    expect(solution.loads[facility]).toBeCloseTo(load, 6);
    if (!isNew) expect(byIndex ? site : places[facility]).toEqual(existing[facility]);
    else prices += amountAt(options.openingCost, site, 0);
    if (isNew && places && site !== undefined) expect(places[facility]).toEqual(sites[site]);
  });
  const used = [...(solution.sites ?? [])].filter((site) => site >= 0);
  expect(new Set(used).size).toBe(used.length);
  expect(solution.count).toBe(options.k ?? solution.count);
  expect(solution.unserved).toBe(unserved);
  const scale = 1 + solution.cost;
  expect(solution.penaltyCost / scale).toBeCloseTo(penalties / scale, 9);
  expect(solution.cost / scale).toBeCloseTo((prices + connection + penalties) / scale, 6);
}
