import { samplePoints } from '../../src/io/samples.ts';
import { mix32 } from '../../src/problem/random.ts';

/** Points on a curved sheet. `change` gets each coordinate, its row and its axis. */
export function sheet(count, dimensions, change, seed = 1) {
  const { data } = samplePoints({
    shape: 'manifold',
    count,
    dimensions,
    intrinsicDimensions: Math.min(2, dimensions),
    seed,
  });
  return {
    data: change
      ? Float64Array.from(data, (value, at) => change(value, Math.floor(at / dimensions), at % dimensions))
      : data,
    dimensions,
  };
}

/** Overlapping Gaussian groups, which have as many intrinsic dimensions as axes. */
export function denseCloud(count, dimensions, change) {
  const { data } = samplePoints({ count, dimensions, clusters: 10, noise: 0.3 });
  const changed = (value, at) => change(value, Math.floor(at / dimensions), at % dimensions);
  return { data: change ? Float64Array.from(data, changed) : data, dimensions };
}

/** All that a seed must fix. */
export const outcomeOf = ({ cost, labels, distances, facilities }) => ({ cost, labels, distances, facilities });

/** Three groups in over 128 MiB. Float32 cannot hold the coordinates, so they take as much room on the device. */
export function hugePoints() {
  const [count, dimensions] = [135_001, 127];
  const data = new Float64Array(count * dimensions);
  for (let at = 0; at < data.length; at++) data[at] = mix32(at) / 2 ** 32 + (Math.floor(at / dimensions / 1000) % 3);
  return { data, dimensions };
}
