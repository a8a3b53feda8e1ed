import { NO_GROUP, TAG_COLOURS } from '../scene.js';

/** The tags of the drawn points, whose input rows are `order`. */
export function tagsOf(groups: Uint32Array, colours: Uint32Array, order: Uint32Array): Uint32Array<ArrayBuffer> {
  return order.map((row) => {
    const group = groups[row];
    return group < colours.length ? group * TAG_COLOURS + colours[group] : NO_GROUP;
  });
}
