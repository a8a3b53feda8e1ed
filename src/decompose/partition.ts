// Algorithm 3: from the finest level up, a cluster whose remaining items are worth κ becomes a part.
import { NONE } from '../backend/backend.js';
import type { Level } from './hierarchy.js';

export interface Partition {
  partOf: Uint32Array;
  count: number;
}

/**
 * `levels` come coarsest first. What no cluster takes is the last part, the only one that may be worth less than
 * `kappa`.
 */
export function partition(levels: Level[], values: Float64Array, kappa: number): Partition {
  const partOf = new Uint32Array(values.length).fill(NONE);
  let count = 0;
  for (const { clusterOf, count: clusters } of levels.toReversed()) {
    const remaining = new Float64Array(clusters);
    for (let item = 0; item < values.length; item++) {
      if (partOf[item] === NONE && clusterOf[item] !== NONE) remaining[clusterOf[item]] += values[item];
    }
    const partAt = Uint32Array.from(remaining, (value) => (value >= kappa ? count++ : NONE));
    for (let item = 0; item < values.length; item++) {
      if (partOf[item] === NONE && clusterOf[item] !== NONE) partOf[item] = partAt[clusterOf[item]];
    }
  }
  if (!partOf.includes(NONE)) return { partOf, count };
  for (let item = 0; item < values.length; item++) if (partOf[item] === NONE) partOf[item] = count;
  return { partOf, count: count + 1 };
}
