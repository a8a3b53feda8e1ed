// Section 3.1 of the paper: splits an instance into parts of bounded value that can be solved separately.
import { bisectLargeParts } from './bisect.js';
import { buildHierarchy, type HierarchyRequest } from './hierarchy.js';
import { partition, type Partition } from './partition.js';
import { repair, type SeedLinks } from './repair.js';

export interface DecomposeRequest extends HierarchyRequest {
  /** Parts worth more than this are bisected. */
  largest?: number;
  /** Where given, badly cut pairs are repaired. */
  seed?: SeedLinks;
}

/** A random partition of the items in which every part but the last is worth at least `kappa`. */
export async function decompose(request: DecomposeRequest): Promise<Partition> {
  const { values, kappa, largest, seed } = request;
  const levels = await buildHierarchy(request, largest !== undefined);
  const parts = partition(seed ? repair(levels, seed) : levels, values, kappa);
  return largest === undefined ? parts : bisectLargeParts(parts, largest, request);
}
