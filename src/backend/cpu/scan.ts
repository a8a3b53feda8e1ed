// The host's side of assembly/dense/scan.ts.
import { rowCount } from '../../problem/points.js';
import type { Assignment } from '../../problem/types.js';
import { type Centres, type Cloud, type Grid, NONE } from '../backend.js';
import { inArenaBlocks } from './blocks.js';
import { Codes, PRODUCT_COST } from './codes.js';
import type { Machine } from './machine.js';
import type { NearestQuery } from './nearest.js';

/** Compares every point with every centre, but for `local` accuracy keeps all hints. The results lie in the arena. */
export async function scanNearest(
  machine: Machine,
  { points, geometry }: Cloud,
  grid: Grid,
  centres: Centres,
  query: NearestQuery,
): Promise<Assignment> {
  const { pool, arena, run } = machine;
  const count = rowCount(points);
  const centreCount = rowCount(centres);
  const labels = arena.take(Uint32Array, count);
  const distances = arena.take(Float64Array, count);
  if (query.hints) labels.set(query.hints);
  else labels.fill(NONE);

  await arena.scope(async () => {
    const held = { ...centres, data: arena.adopt(centres.data) };
    const codes = new Codes(machine, centreCount, grid, geometry);
    await codes.encode(held);
    const panels = codes.takePanels();
    codes.packInto(panels);
    const settled = query.accuracy === 'local' ? new Uint8Array(count).fill(1) : query.settled;
    const byRow = [labels, distances, settled, query.excluded].map((array) => array && arena.adopt(array));
    const itemCost = 100 + points.dimensions * (8 + (settled ? 0 : centreCount * PRODUCT_COST));
    pool.expect(count * itemCost, run);
    await inArenaBlocks(machine, points, (block, first) => {
      const record = arena.record([
        arena.rows(block, geometry.norm),
        arena.rows(held, geometry.norm),
        codes.address,
        panels,
        ...byRow.map((array) => array?.subarray(first).byteOffset ?? 0),
      ]);
      const scratchBytes = codes.scratchFor(centreCount);
      return pool.runKernel(
        'scanRows',
        { count: rowCount(block), itemCost, multiple: 8, values: [record], scratchBytes },
        run,
      );
    });
  });
  return { labels, distances };
}
