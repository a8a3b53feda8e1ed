// Each node's nearest sources, by one search from all of them.
import { NONE } from '../backend/backend.js';
import { sumOf } from '../problem/groups.js';
import type { Run } from '../problem/run.js';
import { rowCountOf, type SparseRows } from '../problem/sparse.js';
import type { Assignment } from '../problem/types.js';
import { Heap } from './heap.js';
import { NODES_PER_STEP, OPERATIONS_PER_NODE, PathSearch } from './path-search.js';

/** The shortest paths to the nearest sources. A node that no source reaches has the label NONE, at Infinity. */
export interface Forest extends Assignment {
  /** The next node on the way to the source, or NONE. */
  parents: Uint32Array;
  /** The nodes that were reached, nearest first. */
  order: Uint32Array;
}

/** Labels are places in `sources`, which may not repeat. */
export async function nearestSource(run: Run, edges: SparseRows, sources: Uint32Array): Promise<Forest> {
  const [labels, parents, order] = [0, 1, 2].map(() => new Uint32Array(rowCountOf(edges)).fill(NONE));
  const search = new PathSearch(edges);
  sources.forEach((node, label) => {
    labels[node] = label;
    search.addSource(node);
  });
  let count = 0;
  await search.finish(run, (node) => {
    order[count++] = node;
    parents[node] = search.parent;
    if (search.parent !== NONE) labels[node] = labels[search.parent];
  });
  return { labels, distances: search.distances, parents, order: order.subarray(0, count) };
}

export interface RankRequest {
  /** How many sources a node lists. */
  depth: number;
  /** Sources farther than this are left out. */
  reach?: number;
  /** By source: what is added to its distances for the ranking. */
  handicaps?: Float64Array;
  /** The search ends once these nodes have their lists. */
  targets?: Uint32Array;
}

/** A row of `depth` entries for each node, nearest first, of which the first `counts[node]` hold. */
export interface Ranked extends Assignment {
  depth: number;
  counts: Uint32Array;
}

/**
 * A source that is among the nearest of a node is so for every node on the way to it, so no other need be passed on.
 */
export async function nearestSources(
  run: Run,
  { starts, columns, values }: SparseRows,
  sources: Uint32Array,
  { depth, reach = Infinity, handicaps, targets }: RankRequest,
): Promise<Ranked> {
  const counts = new Uint32Array(starts.length - 1);
  const labels = new Uint32Array(counts.length * depth);
  const distances = new Float64Array(labels.length);
  const isTarget = new Uint8Array(counts.length).fill(targets ? 0 : 1);
  targets?.forEach((node) => (isTarget[node] = 1));
  let waiting = sumOf(isTarget);
  const wants = (node: number, label: number): boolean => {
    if (counts[node] === depth) return false;
    for (let entry = node * depth + counts[node] - 1; entry >= node * depth; entry--)
      if (labels[entry] === label) return false;
    return true;
  };
  // An entry's label is a place in `arrivals`. A key less its handicap would lose the distance's last digits.
  const heap = new Heap();
  const arrivals = new Arrivals();
  sources.forEach((node, label) => heap.push(handicaps?.[label] ?? 0, node, arrivals.add(label, 0)));
  const advance = (): boolean => {
    for (let step = 0; step < NODES_PER_STEP; step++) {
      if (waiting === 0 || !heap.pop()) return false;
      const { node } = heap;
      const label = arrivals.labels[heap.label];
      const distance = arrivals.distances[heap.label];
      arrivals.free.push(heap.label);
      if (!wants(node, label)) continue;
      labels[node * depth + counts[node]] = label;
      distances[node * depth + counts[node]] = distance;
      if (++counts[node] === depth) waiting -= isTarget[node];
      const handicap = handicaps ? handicaps[label] : 0;
      for (let edge = starts[node]; edge < starts[node + 1]; edge++) {
        const further = distance + values[edge];
        if (further <= reach && wants(columns[edge], label))
          heap.push(further + handicap, columns[edge], arrivals.add(label, further));
      }
    }
    return true;
  };
  while (advance()) await run.checkpoint();
  run.operations += OPERATIONS_PER_NODE * sumOf(counts);
  return { depth, counts, labels, distances };
}

/** The source and the true distance of each entry that waits in the heap. */
class Arrivals {
  readonly labels: number[] = [];
  readonly distances: number[] = [];
  readonly free: number[] = [];

  add(label: number, distance: number): number {
    const place = this.free.pop() ?? this.labels.length;
    this.labels[place] = label;
    this.distances[place] = distance;
    return place;
  }
}

/** Each node's source at this rank, counting from 0. */
export function atRank({ depth, counts, labels, distances }: Ranked, rank: number): Assignment {
  return {
    labels: counts.map((count, node) => (count > rank ? labels[node * depth + rank] : NONE)),
    distances: new Float64Array(counts).map((count, node) =>
      count > rank ? distances[node * depth + rank] : Infinity,
    ),
  };
}
