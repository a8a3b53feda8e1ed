// Checks a solution against plain float64 loops that share nothing with the solver.
import { expect } from 'vitest';
import { Random } from '../../src/problem/random.ts';
import { DISTANCES, range } from '../support/instances.js';

/** Above this many pairs, nearness is checked for evenly spaced points only. */
const MOST_PAIRS = 3e5;

export function rowsOf(points) {
  if (Array.isArray(points)) return points;
  const { data, dimensions } = points;
  return range(data.length / dimensions, (row) => {
    const view = data.subarray(row * dimensions, (row + 1) * dimensions);
    return data.length > MOST_PAIRS * 10 ? view : Array.from(view);
  });
}

function euclidean(a, b) {
  let squares = 0;
  for (let axis = 0; axis < a.length; axis++) squares += (a[axis] - b[axis]) ** 2;
  return Math.sqrt(squares);
}

function unit(row) {
  const length = Math.hypot(...row);
  return row.map((value) => value / length);
}

/** `costOf(client, facility)` is the true distance, and `paid` the true price of the facilities. */
export function auditAssignment(solution, costOf, { weights, paid, slack = 0, idleAllowed = 0 }) {
  const { labels, distances, count } = solution;
  const stride = Math.ceil((labels.length * count) / MOST_PAIRS);
  const faults = [];
  let cost = paid;
  for (let client = 0; client < labels.length; client++) {
    const own = costOf(client, labels[client]);
    cost += (weights?.[client] ?? 1) * own;
    if (!(Math.abs(own - distances[client]) <= 1e-9 * own + slack))
      faults.push(`point ${client} is ${own} from its facility, not ${distances[client]}`);
    for (let facility = 0; client % stride === 0 && facility < count; facility++) {
      if (costOf(client, facility) < own * (1 - 1e-9) - slack)
        faults.push(`point ${client} is nearer to facility ${facility}`);
    }
  }
  expect(faults.slice(0, 3)).toEqual([]);
  expect(Math.abs(solution.cost - cost)).toBeLessThanOrEqual(
    1e-9 * cost + slack * (weights?.reduce((a, b) => a + b) ?? labels.length),
  );
  const used = new Set(labels);
  expect(range(count).filter((facility) => facility >= idleAllowed && !used.has(facility))).toEqual([]);
  return solution;
}

export function priceOf({ count, sites, openingCost }, options, standing) {
  if (options.k !== undefined) return 0;
  if (typeof options.openingCost !== 'object') return (options.openingCost ?? openingCost) * (count - standing);
  return sites.subarray(standing).reduce((sum, site) => sum + options.openingCost[site], 0);
}

/** Every label is nearest, the cost is right, no facility is idle, and sites, existing facilities and k are respected. */
export function audit(points, options, solution) {
  const { metric = 'euclidean', sites = 'anywhere', k, weights } = options;
  const rows = rowsOf(points);
  const facilities = rowsOf(solution.facilities);
  const existing = options.existing ? rowsOf(options.existing) : [];
  expect(facilities.length).toBe(solution.count);
  expect(solution.labels.length).toBe(rows.length);
  expect(solution.facilities.data.every(Number.isFinite)).toBe(true);
  expect(facilities.slice(0, existing.length)).toEqual(existing);
  if (k !== undefined) expect(solution.count).toBe(k);
  if (sites !== 'anywhere') {
    const siteRows = sites === 'points' ? rows : rowsOf(sites);
    const opened = Array.from(solution.sites.subarray(existing.length));
    expect(facilities.slice(existing.length)).toEqual(opened.map((site) => siteRows[site]));
    expect(new Set(opened).size).toBe(opened.length);
  }
  const distance = metric === 'euclidean' || metric === 'cosine' ? euclidean : DISTANCES[metric];
  const [from, to] = [rows, facilities].map((list) => (metric === 'cosine' ? list.map(unit) : list));
  return auditAssignment(solution, (client, facility) => distance(from[client], to[facility]), {
    weights,
    paid: priceOf(solution, options, existing.length),
    slack: { cosine: 1e-14, haversine: 1e-7 }[metric],
    // With k, there may be more facilities than can be of use.
    idleAllowed: k !== undefined && (sites !== 'anywhere' || existing.length > 0) ? k : existing.length,
  });
}

/** Gaussian clusters of width 1 whose middles lie about `apart` from each other. */
export function clusters({ count, dimensions, groups = 8, apart = 10, seed = 1 }) {
  const random = new Random(seed);
  const middles = range(groups, () => range(dimensions, () => apart * random.gaussian()));
  return range(count, (row) => middles[row % groups].map((value) => value + random.gaussian()));
}
