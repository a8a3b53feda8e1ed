// The host's side of assembly/kernels/tree.ts.
import type { Geometry } from '../../problem/metrics.js';
import { rowCount } from '../../problem/points.js';
import type { Matrix } from '../../problem/types.js';
import type { Machine } from './machine.js';

const SLABS = 4;
const LEAST_SLAB_BYTES = 256;
const BYTES_AT_A_TIME = 2 ** 24;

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
export async function sortRows(
  { pool, arena, run }: Machine,
  points: Matrix,
  depth: number,
  order: Uint32Array,
): Promise<void> {
  for (let row = 0; row < order.length; row++) order[row] = row;
  const rows = arena.rows(points);
  for (let level = 0; level < depth; level++) {
    const itemCost = (order.length / 2 ** level + 48) * (40 + 2 * points.dimensions);
    await pool.runKernel('splitNodes', { count: 2 ** level, itemCost, values: [rows, level, order.byteOffset] }, run);
  }
}

/**
 * Puts rows in the arena into `order` by following its cycles, so that no second copy is needed.
 * Threads take slabs of columns.
 */
export function reorderRows(
  { pool, arena, run }: Machine,
  { data, dimensions }: Matrix,
  order: Uint32Array,
): Promise<void> {
  const rowBytes = dimensions * data.BYTES_PER_ELEMENT;
  const slabBytes = Math.max(LEAST_SLAB_BYTES, 64 * Math.ceil(rowBytes / 64 / SLABS));
  return arena.scope(async () => {
    const spare = arena.reserve(rowBytes);
    const chain = arena.take(Uint32Array, 1 + 2 * order.length);
    const placed = new Uint8Array(order.length);
    let length = 0;
    for (let start = 0; start < order.length; start++) {
      if (placed[start]) continue;
      chain[length++] = spare;
      for (let row = start; !placed[row]; row = order[row]) {
        chain[length++] = data.byteOffset + row * rowBytes;
        placed[row] = 1;
      }
    }
    chain[length] = spare;
    for (let first = 0, most = Math.ceil(BYTES_AT_A_TIME / slabBytes); first < length; first += most) {
      const moves = Math.min(most, length - first);
      const values = [chain.byteOffset + 4 * first, moves, rowBytes, slabBytes];
      await pool.runKernel(
        'shiftRows',
        { count: Math.ceil(rowBytes / slabBytes), itemCost: moves * slabBytes, values },
        run,
      );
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
    await pool.runKernel(
      'fitBalls',
      { count: 2 ** depth, itemCost, values: [address], scratchBytes: 8 * dimensions },
      run,
    );
    for (let level = depth - 1; level >= 0; level--) {
      await pool.runKernel(
        'mergeBalls',
        { count: 2 ** level, itemCost: 2 ** (depth - level) * (20 + 2 * dimensions), values: [address, level] },
        run,
      );
    }
    return balls[2 * dimensions + 1];
  };
  let fitted: Promise<number> | undefined;
  return { address, depth, fit: () => (fitted ??= fit()) };
}
