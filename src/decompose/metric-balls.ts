// Ball queries from a distance function alone, on one vantage-point tree over all items.
import { type Balls, NONE } from '../backend/backend.js';
import { Random } from '../problem/random.js';
import type { Run } from '../problem/run.js';
import type { Distance } from './extent.js';

/** Rounding can break the triangle inequality by this share. */
const SLACK = 1e-12;

/**
 * A subtree is a range of positions: its vantage point, the nearer half of the rest from `start + 1`, and the farther
 * from here.
 */
const middleOf = (start: number, end: number): number => (start + end + 2) >>> 1;

class VantageTree {
  readonly items: Uint32Array;
  /** By a subtree's start: the least and the greatest distance from its parent's vantage point to its items. */
  private readonly nearest: Float64Array;
  private readonly farthest: Float64Array;
  /** By item: whether it still waits for a ball. */
  readonly waiting: Uint8Array;
  /** By a subtree's start: how many of its items wait. */
  private readonly waitingBelow: Uint32Array;

  constructor(
    count: number,
    private readonly distance: Distance,
  ) {
    this.items = new Random(count).permutation(count);
    this.nearest = new Float64Array(count);
    this.farthest = new Float64Array(count);
    this.waiting = new Uint8Array(count);
    this.waitingBelow = new Uint32Array(count);
  }

  async build(run?: Run): Promise<this> {
    const { items } = this;
    const keys = new Float64Array(items.length);
    const pending = [[0, items.length]];
    for (let range = pending.pop(); range; range = pending.pop()) {
      const [start, end] = range;
      if (end - start > 256) await run?.checkpoint();
      for (let i = start + 1; i < end; i++) keys[items[i]] = this.distance(items[start], items[i]);
      items.subarray(start + 1, end).sort((a, b) => keys[a] - keys[b]);
      const middle = middleOf(start, end);
      for (const [from, to] of [
        [start + 1, middle],
        [middle, end],
      ]) {
        if (from >= to) continue;
        this.nearest[from] = keys[items[from]];
        this.farthest[from] = keys[items[to - 1]];
        // The item farthest from the parent lies on the rim, where a vantage point separates best.
        [items[from], items[to - 1]] = [items[to - 1], items[from]];
        if (to - from > 1) pending.push([from, to]);
      }
    }
    return this;
  }

  /** Makes exactly `items` wait. */
  reset(items: Uint32Array): void {
    this.waiting.fill(0);
    for (const item of items) this.waiting[item] = 1;
    const count = (start: number, end: number): number => {
      if (start >= end) return 0;
      const middle = middleOf(start, end);
      return (this.waitingBelow[start] =
        this.waiting[this.items[start]] + count(start + 1, middle) + count(middle, end));
    };
    count(0, this.items.length);
  }

  /** Ends the wait of every item within `radius` of `centre`, and reports each. */
  take(centre: number, radius: number, report?: (item: number) => void): void {
    const { items, waiting, waitingBelow, nearest, farthest } = this;
    // `toParent` is the centre's distance to the parent's vantage point: NaN for the root, which fails every test.
    const visit = (start: number, end: number, toParent: number, parentInside: boolean): number => {
      if (start >= end || waitingBelow[start] === 0) return 0;
      const slack = SLACK * (toParent + farthest[start]);
      const inside = parentInside || toParent + farthest[start] + slack <= radius;
      if (!inside && Math.max(nearest[start] - toParent, toParent - farthest[start]) - slack > radius) return 0;
      const item = items[start];
      const length = inside || item === centre ? 0 : this.distance(centre, item);
      const middle = middleOf(start, end);
      let taken = visit(start + 1, middle, length, inside) + visit(middle, end, length, inside);
      if (waiting[item] && length <= radius) {
        waiting[item] = 0;
        report?.(item);
        taken++;
      }
      waitingBelow[start] -= taken;
      return taken;
    };
    visit(0, items.length, NaN, false);
  }
}

/**
 * Ball queries over the items below `count`, one at a time.
 * The tree takes about count · log₂ count distances, at the first query.
 */
export function metricBalls(count: number, distance: Distance, run?: Run): Balls {
  let built: Promise<VantageTree> | undefined;
  const waitingFor = async (items: Uint32Array): Promise<VantageTree> => {
    const tree = await (built ??= new VantageTree(count, distance).build(run));
    tree.reset(items);
    return tree;
  };
  return {
    async net(candidates, radius) {
      const tree = await waitingFor(candidates);
      const net: number[] = [];
      for (const candidate of candidates) {
        if (!tree.waiting[candidate]) continue;
        if (net.push(candidate) % 16 === 0) await run?.checkpoint();
        tree.take(candidate, radius);
      }
      return Uint32Array.from(net);
    },
    async cover(items, centres, radius) {
      const tree = await waitingFor(items);
      const centreOf = new Uint32Array(count).fill(NONE);
      for (let position = 0; position < centres.length; position++) {
        if (position % 16 === 0) await run?.checkpoint();
        tree.take(centres[position], radius, (item) => (centreOf[item] = position));
      }
      return items.map((item) => centreOf[item]);
    },
  };
}
