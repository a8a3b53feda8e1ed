// Merges cells, the cheapest merge first. Where the cost of a merge jumps, the count before it may be a plateau.
import { costOf, lengthBetween } from '../../../problem/metrics.js';
import type { Run } from '../../../problem/run.js';
import type { Cloud } from '../../../backend/backend.js';
import type { Cell } from './cells.js';
import { PRICE } from './parameters.js';

export interface Merges {
  /** The heads of lone far points, which take no part. */
  strays: number[];
  /** The other heads, the last to be merged first. So the first k are those of a solution with k facilities. */
  heads: number[];
  /** By head: roughly what its merge costs. */
  losses: number[];
  /** What a client pays to get to its head, on average. No cut saves much less. */
  leastGain: number;
}

export async function mergeCells(run: Run, cloud: Cloud, cells: Cell[]): Promise<Merges> {
  const gaps = await gapsBetween(run, cloud, cells);
  const open = new Set(cells.keys());
  const nearestTo = (cell: number): number => {
    let nearest = cell;
    for (const other of open) if (gaps[cell][other] < gaps[cell][nearest]) nearest = other;
    return nearest;
  };
  const spacing = Float64Array.from(open, (cell) => gaps[cell][nearestTo(cell)]);
  const strayFrom = PRICE.strayFactor * spacing.slice().sort()[Math.floor(0.9 * (cells.length - 1))];
  const strays = [...open].filter((cell) => cells[cell].clients === 1 && spacing[cell] > strayFrom);
  for (const cell of strays) open.delete(cell);

  const groups = cells.map((cell, index) => ({ ...cell, nearest: nearestTo(index) }));
  const others = groups.reduce((sum, { clients }) => sum + clients - 1, 0);
  const leastGain = groups.reduce((sum, { cost }) => sum + cost, 0) / Math.max(1, others);
  // In many dimensions clients are as far from their head as heads are from each other, and lose nothing by a merge.
  const lossOf = (cell: number): number =>
    Math.max(0, groups[cell].weight * gaps[cell][groups[cell].nearest] - groups[cell].cost);
  const merges: Merges = { strays: strays.map((cell) => cells[cell].head), heads: [], losses: [], leastGain };
  while (open.size > 0) {
    const cheapest = [...open].reduce((best, cell) => (lossOf(cell) < lossOf(best) ? cell : best));
    const { head, nearest, weight, cost } = groups[cheapest];
    const loss = lossOf(cheapest);
    merges.heads.unshift(head);
    merges.losses.unshift(loss);
    open.delete(cheapest);
    groups[nearest].weight += weight;
    groups[nearest].cost += cost + loss;
    for (const cell of open) if (groups[cell].nearest === cheapest) groups[cell].nearest = nearestTo(cell);
  }
  return merges;
}

/** The distances between heads, with Infinity on the diagonal. */
async function gapsBetween(run: Run, { points, geometry }: Cloud, cells: Cell[]): Promise<Float64Array[]> {
  const gaps = cells.map(() => new Float64Array(cells.length).fill(Infinity));
  for (const [a, { head }] of cells.entries()) {
    await run.checkpoint();
    for (let b = 0; b < a; b++)
      gaps[a][b] = gaps[b][a] = costOf(geometry, lengthBetween(geometry.norm, points, head, points, cells[b].head));
  }
  return gaps;
}
