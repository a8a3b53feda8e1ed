import type { Random } from '../../problem/random.js';

/** Items whose chance reaches 1 leave more draws to the others. The chances are corrected for that this many times. */
const CALIBRATIONS = 3;

/**
 * Systematic sampling: about `wanted` items, each with a chance in proportion to its size but at most 1. Items that lie
 * in spatial order come out evenly spread. `take` receives each item with its chance.
 */
export function sampleBySize(
  sizes: Float64Array,
  wanted: number,
  random: Random,
  take: (item: number, chance: number) => void,
): void {
  const step = wanted < Infinity ? stepFor(sizes, wanted) : 0;
  for (let item = 0, due = random.uniform(); item < sizes.length; item++) {
    const chance = sizes[item] > 0 ? Math.min(1, sizes[item] / step) : 0;
    due -= chance;
    if (due > 0) continue;
    due += 1;
    take(item, chance);
  }
}

/** The size from which an item is certain to be drawn. */
function stepFor(sizes: Float64Array, wanted: number): number {
  let step = Infinity;
  for (let pass = 0, certain = -1; pass < CALIBRATIONS; pass++) {
    let rest = 0;
    let above = 0;
    for (let item = 0; item < sizes.length; item++) {
      if (sizes[item] >= step) above++;
      else rest += sizes[item];
    }
    if (above === certain || above >= wanted || rest === 0) break;
    certain = above;
    step = rest / (wanted - above);
  }
  return step;
}
