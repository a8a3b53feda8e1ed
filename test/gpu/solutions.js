import { samplePoints } from '../../src/io/samples.ts';

/** Points on a curved sheet. `change` gets each coordinate, its row and its axis. */
export function sheet(count, dimensions, change, seed = 1) {
  const { data } = samplePoints({ shape: 'manifold', count, dimensions, intrinsicDimensions: Math.min(2, dimensions), seed });
  return { data: change ? Float64Array.from(data, (value, at) => change(value, Math.floor(at / dimensions), at % dimensions)) : data, dimensions };
}

/** All that a seed must fix. */
export const outcomeOf = ({ cost, labels, distances, facilities }) => ({ cost, labels, distances, facilities });
