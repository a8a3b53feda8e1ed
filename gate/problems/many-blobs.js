// Blobs as a flat matrix, for inputs too large to be made as rows. A shorter or narrower one is a part of a larger one.
import { range } from '../../test/support/plain.js';
import { randomFor } from './random.js';

/** Centres lie in the cube from -1 to 1, and each coordinate is within `spread` of its centre's. */
export function manyBlobs(name, { count, dimensions, groups, spread }) {
  const data = new Float32Array(count * dimensions);
  // Each axis has its own numbers, so that one more row or axis changes no other.
  const axes = range(dimensions, (axis) => randomFor(name, axis).uniform);
  const centres = range(groups, () => axes.map((uniform) => 2 * uniform() - 1));
  for (let row = 0; row < count; row++) {
    const centre = centres[row % groups];
    for (let axis = 0; axis < dimensions; axis++)
      data[row * dimensions + axis] = centre[axis] + spread * (2 * axes[axis]() - 1);
  }
  return { data, dimensions };
}
