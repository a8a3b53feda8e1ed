// The host's side of assembly/kernels/device.ts.
import { copyRows, rowCount } from '../../problem/points.js';
import type { Assignment, Matrix } from '../../problem/types.js';
import type { Centres, Cloud } from '../backend.js';
import { inArenaBlocks } from './blocks.js';
import type { Machine } from './machine.js';
import { CpuResident } from './resident.js';

const BLOCK = 16;
/** Doubtful points are copied for their search, this many numbers at a time. */
const MOST_NUMBERS_COPIED = 2 ** 22;

export function narrowToBytes(
  { pool, arena, run }: Machine,
  numbers: Matrix['data'],
  least: number,
  target: Uint8Array,
): Promise<boolean> {
  return arena.scope(async () => {
    const blocks = Math.floor(numbers.length / BLOCK);
    const bytes = arena.take(Uint8Array, BLOCK * blocks);
    const lossy = arena.take(Uint32Array, 1).fill(0);
    const wide = Number(numbers.BYTES_PER_ELEMENT === 8);
    const values = [arena.adopt(numbers).byteOffset, wide, least, bytes.byteOffset, lossy.byteOffset];
    await pool.runKernel('narrowToBytes', { count: blocks, itemCost: 2 * BLOCK, values }, run);
    target.set(bytes);
    for (let at = bytes.length; at < numbers.length; at++) {
      target[at] = numbers[at] - least;
      if (target[at] + least !== numbers[at]) return false;
    }
    return lossy[0] === 0;
  });
}

export async function settle(
  machine: Machine,
  cloud: Cloud,
  centres: Centres,
  labels: Uint32Array,
  doubtful: Uint32Array,
): Promise<Assignment> {
  const { pool, arena, run } = machine;
  const { points, geometry } = cloud;
  const count = rowCount(points);
  const distances = await arena.scope(async () => {
    const measured = arena.take(Float64Array, count);
    const centreRows = arena.rows(centres, geometry.norm);
    const given = arena.adopt(labels);
    await inArenaBlocks(machine, points, (block, first) => {
      const byRow = [given, measured].map((array) => array.subarray(first).byteOffset);
      const values = [arena.rows(block, geometry.norm), centreRows, ...byRow];
      return pool.runKernel(
        'measureLabels',
        { count: rowCount(block), itemCost: 20 + 2 * points.dimensions, values },
        run,
      );
    });
    return measured.slice();
  });
  const step = Math.ceil(MOST_NUMBERS_COPIED / points.dimensions);
  for (let first = 0; first < doubtful.length; first += step) {
    const some = doubtful.subarray(first, first + step);
    const found = await arena.scope(() => {
      const copies = { ...cloud, points: copyRows(points, some), weights: new Float64Array(some.length) };
      const hints = some.map((point) => labels[point]);
      return new CpuResident(machine, copies).nearest(centres, { accuracy: 'exact', hints });
    });
    some.forEach((point, at) => {
      labels[point] = found.labels[at];
      distances[point] = found.distances[at];
    });
  }
  return { labels, distances };
}
