// Nets and covers by range queries on a ball tree.
import type { Geometry } from '../../problem/metrics.js';
import { rowCount } from '../../problem/points.js';
import type { Matrix } from '../../problem/types.js';
import { type Balls, NONE } from '../backend.js';
import type { Machine } from './machine.js';
import { depthFor, plantTree, sortRows } from './tree.js';

const LEAF_SIZE = 16;
/** The owner of a row that takes no part in a query. */
const ABSENT = NONE - 1;

export async function createBalls(machine: Machine, items: Matrix, norm: Geometry['norm']): Promise<Balls> {
  const { pool, arena, run } = machine;
  const count = rowCount(items);
  const { dimensions } = items;
  const sorted = { data: arena.copy(items.data), dimensions };
  const order = arena.take(Uint32Array, count);
  const depth = depthFor(items, LEAF_SIZE);
  await sortRows(machine, sorted, depth, order);
  const tree = plantTree(machine, sorted, norm, depth);
  await tree.fit();
  const rowOfItem = new Uint32Array(count);
  for (let row = 0; row < count; row++) rowOfItem[order[row]] = row;
  const owners = arena.take(Uint32Array, count);
  const open = arena.take(Uint32Array, 2 ** (depth + 1)).byteOffset;

  const claim = (subjects: Uint32Array, centres: Uint32Array, radius: number, packing: boolean): Promise<Uint32Array> =>
    arena.scope(async () => {
      owners.fill(ABSENT);
      for (let i = 0; i < subjects.length; i++) owners[rowOfItem[subjects[i]]] = NONE;
      pool.kernels.countOpen(0, 0, 0, tree.address, owners.byteOffset, open);
      const rows = arena.copy(centres.map((item) => rowOfItem[item])).byteOffset;
      const values = [tree.address, rows, radius, Number(packing), owners.byteOffset, open];
      const itemCost = dimensions * Math.min(count, 64 * 2 ** dimensions);
      await pool.runKernel(
        'claimBalls',
        { count: centres.length, itemCost, values, scratchBytes: 8 * dimensions, serial: true },
        run,
      );
      return subjects.map((item) => owners[rowOfItem[item]]);
    });

  return {
    async net(candidates, radius) {
      const ownerOf = await claim(candidates, candidates, radius, true);
      return candidates.filter((_item, position) => ownerOf[position] === position);
    },
    cover: (subjects, centres, radius) => claim(subjects, centres, radius, false),
  };
}
