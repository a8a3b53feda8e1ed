// Not in the paper, whose parts may be worth 2^(10·ddim)·κ: in high dimensions that is the whole input.
import { groupsOf, pick, sumOf } from '../problem/groups.js';
import type { HierarchyRequest } from './hierarchy.js';
import type { Partition } from './partition.js';

/** A far member is the farthest of this many, not of all, so that each call draws other borders. */
const FAR_SAMPLES = 8;

/** Halves every part worth more than `largest`, for as long as both halves are worth κ. The last part stays last. */
export async function bisectLargeParts(
  { partOf, count }: Partition,
  largest: number,
  request: HierarchyRequest,
): Promise<Partition> {
  const pieceOf = new Uint32Array(partOf.length);
  const keys = new Float64Array(partOf.length);
  const pending = groupsOf(partOf, count).reverse();
  let pieces = 0;
  for (let members = pending.pop(); members; members = pending.pop()) {
    const total = sumOf(pick(request.values, members));
    let cut = 0;
    if (total > largest) {
      await request.run.checkpoint();
      cut = arrangeAndCut(members, total, keys, request);
    }
    if (cut > 0) {
      pending.push(members.subarray(cut), members.subarray(0, cut));
    } else {
      for (let i = 0; i < members.length; i++) pieceOf[members[i]] = pieces;
      pieces++;
    }
  }
  return { partOf: pieceOf, count: pieces };
}

/**
 * Sorts `members` along the line between two far ones, and gives the size of the first half:
 * 0 if there is no valid cut.
 */
function arrangeAndCut(
  members: Uint32Array,
  total: number,
  keys: Float64Array,
  { values, kappa, distance, random }: HierarchyRequest,
): number {
  const anyMember = (): number => members[random.below(members.length)];
  const farFrom = (item: number): number => {
    const samples = Array.from({ length: FAR_SAMPLES }, anyMember);
    const lengths = samples.map((sample) => distance(item, sample));
    return samples[lengths.indexOf(Math.max(...lengths))];
  };
  const one = farFrom(anyMember());
  const other = farFrom(one);
  for (const item of members) keys[item] = distance(item, one) - distance(item, other);
  members.sort((a, b) => keys[a] - keys[b]);

  const target = total * (0.4 + 0.2 * random.uniform());
  let cut = 0;
  let miss = Infinity;
  for (let size = 1, before = 0; size < members.length; size++) {
    before += values[members[size - 1]];
    if (before < kappa || total - before < kappa || Math.abs(before - target) >= miss) continue;
    miss = Math.abs(before - target);
    cut = size;
  }
  return cut;
}
