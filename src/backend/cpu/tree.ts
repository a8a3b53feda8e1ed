// The host's side of assembly/kernels/tree.ts.
import type { Geometry } from '../../problem/metrics.js';
import { rowCount, rowOf } from '../../problem/points.js';
import type { Matrix } from '../../problem/types.js';
import { NONE } from '../backend.js';
import type { Machine } from './machine.js';

export interface Tree {
  address: number;
  depth: number;
  /** Fills in the balls, the first time that it is called, and gives the root's radius. */
  fit(): Promise<number>;
}

/** Wide rows get larger leaves: their balls exclude less and cost more. */
export function depthFor(points: Matrix, leafSize = points.dimensions <= 16 ? 48 : 128): number {
  return Math.max(0, Math.ceil(Math.log2(rowCount(points) / leafSize)));
}

/** Sorts rows that lie in the arena into k-d order, and writes where each came from into `order`. */
export async function sortRows({ pool, arena, run }: Machine, points: Matrix, depth: number, order: Uint32Array): Promise<void> {
  for (let row = 0; row < order.length; row++) order[row] = row;
  const rows = arena.rows(points);
  for (let level = 0; level < depth; level++) {
    const itemCost = (order.length / 2 ** level + 48) * (40 + 2 * points.dimensions);
    await pool.runKernel('splitNodes', { count: 2 ** level, itemCost, values: [rows, level, order.byteOffset] }, run);
  }
}

/** Puts rows into `order` by following its cycles, so that no second copy is needed. */
export async function reorderRows({ run }: Machine, points: Matrix, order: Uint32Array): Promise<void> {
  const { data, dimensions } = points;
  const placed = new Uint8Array(order.length);
  const lifted = data.slice(0, dimensions);
  let start = -1;
  let hole = NONE;
  await run.inBlocks(order.length, 32 + dimensions, (first, end) => {
    for (let move = first; move < end; move++) {
      if (hole === NONE) lifted.set(rowOf(points, (hole = start = placed.indexOf(0, start + 1))));
      const source = order[hole];
      if (source === start) data.set(lifted, hole * dimensions);
      else data.copyWithin(hole * dimensions, source * dimensions, (source + 1) * dimensions);
      placed[hole] = 1;
      hole = source === start ? NONE : source;
    }
  });
}

/** Takes the tree's memory now; the balls are fitted when first needed. */
export function plantTree({ pool, arena, run }: Machine, points: Matrix, norm: Geometry['norm'], depth: number): Tree {
  const { dimensions } = points;
  const balls = arena.take(Float64Array, 2 ** (depth + 1) * (dimensions + 1));
  const address = arena.record([arena.rows(points, norm), depth, balls.byteOffset]);
  const fit = async (): Promise<number> => {
    const itemCost = (rowCount(points) / 2 ** depth) * (20 + 4 * dimensions);
    await pool.runKernel('fitBalls', { count: 2 ** depth, itemCost, values: [address], scratchBytes: 8 * dimensions }, run);
    for (let level = depth - 1; level >= 0; level--) {
      await pool.runKernel('mergeBalls', { count: 2 ** level, itemCost: 2 ** (depth - level) * (20 + 2 * dimensions), values: [address, level] }, run);
    }
    return balls[2 * dimensions + 1];
  };
  let fitted: Promise<number> | undefined;
  return { address, depth, fit: () => (fitted ??= fit()) };
}
