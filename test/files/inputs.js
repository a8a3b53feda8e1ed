// Made-up inputs in several files, and an independent check of a solution on them.
import { expect } from 'vitest';
import { solveFiles } from '../../src/files/index.ts';
import { Random } from '../../src/problem/random.ts';
import { lines, npy, pack, rowsOf } from '../io/files.js';
import { DISTANCES, range, sum } from '../support/instances.js';

/** Gaussian groups in a cube of side `spread`, one group after another, which is the worst order for a sample. */
export function groupedRows({ count, dimensions, groups = 12, spread = 40, seed = 1 }) {
  const random = new Random(seed);
  const centres = range(groups, () => range(dimensions, () => spread * (random.uniform() - 0.5)));
  return range(count, (row) =>
    centres[Math.floor((row * groups) / count)].map((value) => Math.fround(value + random.gaussian())),
  );
}

export const npyOf = (rows, type = '<f4') => npy(`'${type}'`, [rows.length, rows[0].length], pack(type, rows.flat()));
export const csvOf = (header, rows) => `${header}\n${lines(rows, ',')}`;

/** The rows in three files of unequal size, by name. */
export function threeFiles(rows, extension, encode) {
  const cuts = [0, 0.2, 0.7, 1].map((share) => Math.round(share * rows.length));
  return Object.fromEntries(range(3, (i) => [`part-${i}.${extension}`, encode(rows.slice(cuts[i], cuts[i + 1]))]));
}

/** Solves, and collects the labels. Work files go into the workspace. */
export async function solveIn({ folder, path }, names, options) {
  const [labels, distances] = [[], []];
  const onLabels = (block) => {
    expect(block.first).toBe(labels.length);
    block.labels.forEach((label, i) => {
      labels.push(label);
      distances.push(block.distances[i]);
    });
  };
  const all = { workDir: folder, threads: 1, onWarning: () => {}, onLabels, ...options };
  return { ...(await solveFiles(names.map(path), all)), labels, distances };
}

/** Compares every row with every facility in plain float64. */
export function audit(solution, rows, { metric = 'euclidean', weights, existing = [], k, sites }) {
  const facilities = rowsOf(solution.facilities);
  const distance = DISTANCES[metric];
  expect(facilities).toHaveLength(k ?? solution.count);
  expect(facilities.slice(0, existing.length)).toEqual(existing);
  expect(solution.labels).toHaveLength(rows.length);
  let worst = 0;
  const costs = rows.map((row, i) => {
    const least = facilities.reduce((best, facility) => Math.min(best, distance(row, facility)), Infinity);
    const own = distance(row, facilities[solution.labels[i]]);
    worst = Math.max(worst, own - least, Math.abs(solution.distances[i] - least));
    return (weights?.[i] ?? 1) * least;
  });
  expect(worst).toBeLessThan(1e-7);
  const cost = sum(costs) + solution.openingCost * (solution.count - existing.length);
  expect(Math.abs(solution.cost - cost)).toBeLessThanOrEqual(1e-9 * cost);
  expect(sum([...solution.totals.counts])).toBe(rows.length);
  if (sites === 'points')
    expect([...solution.sites].map((site, i) => (site < 0 ? existing[i] : rows[site]))).toEqual(facilities);
}
