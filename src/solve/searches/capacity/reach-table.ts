// The table in which a seed is sought that knows the reach. Its columns are the penalty, if there is one, and the places.
import { gather, type SparseRows, transpose } from '../../../problem/sparse.js';
import type { Matrix } from '../../../problem/types.js';
import type { Facilities } from '../../spaces/space.js';
import { allItems } from '../../../problem/groups.js';
import { MOST_SITES } from '../table/lists.js';
import type { Job } from './plan.js';

export async function denseTable({ session, network }: Job, places: Facilities): Promise<Matrix> {
  const { space, ground, reach, limits } = network;
  const rows = allItems(space.weights.length);
  const first = Number(network.mayLeaveClients);
  const width = first + places.sites.length;
  const data = new Float64Array(rows.length * width).fill(limits.penalty);
  for (let place = 0; place < places.sites.length; place++) {
    await session.run.checkpoint();
    const distances = ground.measure(rows, places, place);
    for (const row of rows) data[row * width + first + place] = distances[row] <= reach ? distances[row] : Infinity;
  }
  return { data, dimensions: width };
}

/** `places` are all sites, in any order. Gives nothing where the pairs within reach are too many. */
export async function sparseTable({ session, network }: Job, places: Facilities): Promise<SparseRows | undefined> {
  const { space, ground, reach, limits } = network;
  const rowCount = space.weights.length;
  const first = Number(network.mayLeaveClients);
  const columnOf = new Uint32Array(places.sites.length);
  places.sites.forEach((site, place) => (columnOf[site] = first + place));
  let fits = true;
  const byColumn = await gather(first + columnOf.length, rowCount, async (add) => {
    for (let row = 0; row < first * rowCount; row++) add(0, row, limits.penalty);
    fits &&= await ground.pairsWithin!(reach, (row, site, distance) => add(columnOf[site], row, distance));
  });
  if (!fits) return undefined;
  const table = await transpose(session.run, byColumn);
  return allItems(rowCount).every((row) => table.starts[row + 1] - table.starts[row] <= MOST_SITES) ? table : undefined;
}
