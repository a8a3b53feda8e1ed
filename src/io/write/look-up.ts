// Finds a file's rows for given points.
import { rowCount } from '../../problem/points.js';
import type { PointFile } from '../types.js';

/** For each row of the file, its point, or -1. */
export function pointsByRow(count: number, skipped: ArrayLike<number>): Int32Array {
  let passed = 0;
  return new Int32Array(count + skipped.length).map((_zero, row) =>
    skipped[passed] === row ? (passed++, -1) : row - passed,
  );
}

/** Gives the row of the file that each of `count` points came from. */
export function rowFinder(count: number, skipped: ArrayLike<number> = []): (point: number) => number {
  if (skipped.length === 0) return (point) => point;
  const rows = new Uint32Array(count);
  pointsByRow(count, skipped).forEach((point, row) => {
    if (point >= 0) rows[point] = row;
  });
  return (point) => rows[point];
}

/** The row of a file of sites that each facility stands at, or -1. */
export function rowsOfSites(sites: Int32Array, { points, skipped }: Pick<PointFile, 'points' | 'skipped'>): Int32Array {
  const rowOf = rowFinder(rowCount(points), skipped);
  return sites.map((site) => (site < 0 ? -1 : rowOf(site)));
}

/**
 * What `at` gives for each key that is not negative.
 * Names and rows are packed in blocks, so it is asked in rising order.
 */
export function lookUpAll<Value>(keys: ArrayLike<number>, at: (key: number) => Value): (Value | undefined)[] {
  const values = new Array<Value | undefined>(keys.length).fill(undefined);
  const order = Uint32Array.from(values.keys()).sort((a, b) => keys[a] - keys[b]);
  for (const i of order) if (keys[i] >= 0) values[i] = at(keys[i]);
  return values;
}
