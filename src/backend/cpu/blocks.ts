// Lets kernels pass over rows that lie outside the arena, without a copy of them all.
import { copyRows, rowCount } from '../../problem/points.js';
import type { Matrix } from '../../problem/types.js';
import type { Machine } from './machine.js';

/** Large enough to share among threads, and small enough to stay in the processor's cache. */
const BLOCK_BYTES = 2 ** 22;

/** Calls `work` on consecutive blocks of rows in the arena. Rows that lie there already are one block. */
export function inArenaBlocks(
  { arena }: Machine,
  points: Matrix,
  work: (block: Matrix, first: number) => Promise<void>,
): Promise<void> {
  const { data, dimensions } = points;
  return arena.scope(async () => {
    if (arena.holds(data)) return work(points, 0);
    const count = rowCount(points);
    const blockRows = Math.min(count, Math.ceil(BLOCK_BYTES / data.BYTES_PER_ELEMENT / dimensions));
    const staging = arena.takeLike(data, blockRows * dimensions);
    for (let first = 0; first < count; first += blockRows) {
      const rows = data.subarray(first * dimensions, (first + blockRows) * dimensions);
      staging.set(rows);
      await arena.scope(() => work({ data: staging.subarray(0, rows.length), dimensions }, first));
    }
  });
}

/** The same for some rows, in the order given. `first` counts among those. */
export function inGatheredBlocks(
  { arena }: Machine,
  points: Matrix,
  rows: Uint32Array,
  work: (block: Matrix, first: number) => Promise<void>,
): Promise<void> {
  const { data, dimensions } = points;
  return arena.scope(async () => {
    const blockRows = Math.min(rows.length, Math.ceil(BLOCK_BYTES / data.BYTES_PER_ELEMENT / dimensions));
    const staging = arena.takeLike(data, blockRows * dimensions);
    for (let first = 0; first < rows.length; first += blockRows) {
      const some = rows.subarray(first, first + blockRows);
      const block = copyRows(points, some, { data: staging.subarray(0, some.length * dimensions), dimensions });
      await arena.scope(() => work(block, first));
    }
  });
}
