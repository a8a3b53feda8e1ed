// Merges cells, the cheapest merge first. Where the cost of a merge jumps, the count before it may be a plateau.
import { type Geometry, lengthBetween } from '../../../problem/metrics.js';
import type { Run } from '../../../problem/run.js';
import type { Cell } from './cells.js';
import { PRICE } from './parameters.js';

export interface Merges {
  /** Lone far points, which take no part, with what their merges would cost. */
  outliers: { head: number; loss: number }[];
  /** The other heads, the last to be merged first. So the first k are those of a solution with k facilities. */
  heads: number[];
  /** By head: roughly what its merge costs. */
  losses: number[];
  /** What a client pays in its cell, on average. No cut saves much less. */
  leastGain: number;
}

interface Group extends Cell {
  id: number;
  /** The squared distance from its mean to each other group's. */
  squares: Float64Array;
  /** Its cheapest merge. Once that partner has changed, `loss` is only a lower bound. */
  partner?: Group;
  loss: number;
}

export async function mergeCells(run: Run, norm: Geometry['norm'], cells: Cell[]): Promise<Merges> {
  const open = new Set(await groupsOf(run, norm, cells));
  const others = cells.reduce((sum, { clients }) => sum + clients - 1, 0);
  const leastGain = cells.reduce((sum, { cost }) => sum + cost, 0) / Math.max(1, others);
  const merges: Merges = { outliers: [], heads: [], losses: [], leastGain };
  for (let dearest = leastGain; open.size > 1;) {
    await run.checkpoint();
    const [lighter, heavier, loss] = cheapestMerge(open);
    open.delete(lighter);
    if (lighter.clients === 1 && loss > PRICE.loneFactor * dearest) {
      merges.outliers.push({ head: lighter.head, loss });
    } else {
      merges.heads.unshift(lighter.head);
      merges.losses.unshift(loss);
      dearest = Math.max(dearest, loss);
      absorb(heavier, lighter, loss, open);
    }
    for (const group of open) if (group.partner === lighter) group.partner = undefined;
  }
  const [last] = open;
  return { ...merges, heads: [last.head, ...merges.heads], losses: [Infinity, ...merges.losses] };
}

async function groupsOf(run: Run, norm: Geometry['norm'], cells: Cell[]): Promise<Group[]> {
  const groups = cells.map((cell, id) => ({ ...cell, id, squares: new Float64Array(cells.length), loss: 0 }));
  for (const { id, mean, squares } of groups) {
    await run.checkpoint();
    for (const other of groups.slice(0, id))
      squares[other.id] = other.squares[id] = lengthBetween(norm, mean, 0, other.mean, 0) ** 2;
  }
  return groups;
}

/** What a group's clients pay more once their facility has moved. Most of them see that move from the side. */
function lossOfMove({ weight, cost }: Group, squaredMove: number): number {
  return weight * Math.sqrt((cost / weight) ** 2 + squaredMove) - cost;
}

/** The two meet at their common mean, or the lighter goes all the way. */
function lossOfMerge(a: Group, b: Group): number {
  const squares = a.squares[b.id];
  const share = b.weight / (a.weight + b.weight);
  const meeting = lossOfMove(a, squares * share ** 2) + lossOfMove(b, squares * (1 - share) ** 2);
  return Math.min(meeting, lossOfMove(share > 0.5 ? a : b, squares));
}

function offer(group: Group, partner: Group): void {
  const loss = lossOfMerge(group, partner);
  if (loss <= group.loss) Object.assign(group, { partner, loss });
}

function cheapestMerge(open: Set<Group>): [lighter: Group, heavier: Group, loss: number] {
  for (;;) {
    let [best] = open;
    for (const group of open) if (group.loss < best.loss) best = group;
    const { partner, loss } = best;
    if (partner) return best.weight < partner.weight ? [best, partner, loss] : [partner, best, loss];
    best.loss = Infinity;
    for (const other of open) if (other !== best) offer(best, other);
    // A loss beyond float64 must not stop the merging.
    best.partner ??= [...open].find((other) => other !== best);
  }
}

function absorb(heavier: Group, lighter: Group, loss: number, open: Set<Group>): void {
  const share = lighter.weight / (heavier.weight + lighter.weight);
  const between = share * (1 - share) * heavier.squares[lighter.id];
  heavier.weight += lighter.weight;
  heavier.clients += lighter.clients;
  heavier.cost += lighter.cost + loss;
  for (const group of open) {
    if (group === heavier) continue;
    // The distance to the common mean follows from those to the two means (Lance and Williams).
    const squares = (1 - share) * heavier.squares[group.id] + share * lighter.squares[group.id] - between;
    heavier.squares[group.id] = group.squares[heavier.id] = Math.max(0, squares);
    if (group.partner === heavier) group.partner = undefined;
    offer(group, heavier);
  }
  Object.assign(heavier, { partner: undefined, loss: 0 });
}
