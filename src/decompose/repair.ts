// Algorithm 2: no point stays cut from its seed facility at a level that is coarse beside the distance between them.
import type { Level } from './hierarchy.js';

/** A constant-factor solution whose facilities are items. */
export interface SeedLinks {
  /** The item that is each item's nearest facility; a facility's is itself. */
  facilityOf: Uint32Array;
  distances: Float64Array;
  /** The paper's ddim / ε². */
  reach: number;
}

/** Each level stays a partition, but the levels need not nest any more. */
export function repair(levels: Level[], { facilityOf, distances, reach }: SeedLinks): Level[] {
  return levels.map((level) => ({
    ...level,
    clusterOf: level.clusterOf.map((own, item) =>
      level.diameter >= reach * distances[item] ? level.clusterOf[facilityOf[item]] : own,
    ),
  }));
}
