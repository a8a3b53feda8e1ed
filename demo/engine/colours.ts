import { GROUP_COLOURS, STRIDE, TAG_COLOURS } from '../scene.js';

/** With more groups than this, the quadratic search is slow and the groups are too small to tell apart anyway. */
const MOST_SEARCHED = 6000;

/** Gives each group in turn the colour whose nearest earlier use is farthest away, so that neighbours differ. */
export function spreadColours(centres: Float32Array): Uint32Array<ArrayBuffer> {
  const colours = Uint32Array.from({ length: centres.length / STRIDE }, (_, group) => group % GROUP_COLOURS);
  if (colours.length > MOST_SEARCHED) return colours;
  const nearest = new Float64Array(GROUP_COLOURS);
  for (let group = 0; group < colours.length; group++) {
    nearest.fill(Infinity);
    for (let other = 0; other < group; other++) {
      let squared = 0;
      for (let axis = 0; axis < 3; axis++)
        squared += (centres[STRIDE * group + axis] - centres[STRIDE * other + axis]) ** 2;
      nearest[colours[other]] = Math.min(nearest[colours[other]], squared);
    }
    colours[group] = nearest.indexOf(Math.max(...nearest));
  }
  return colours;
}

/** The tags of the drawn points, whose input rows are `order`. */
export function tagsOf(groups: Uint32Array, colours: Uint32Array, order: Uint32Array): Uint32Array<ArrayBuffer> {
  return order.map((row) => groups[row] * TAG_COLOURS + colours[groups[row]]);
}
