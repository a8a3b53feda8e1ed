// Seeded clouds and centres for the kernel tests. No size is a multiple of a tile.
import { embed, GEOMETRIES } from '../../src/problem/metrics.ts';
import { Random } from '../../src/problem/random.ts';

const CLUSTERS = 7;

/** Clusters of width 1 that lie about `apart` from each other. Most centres lie near a point and every fifth on one. */
export function makeScene({
  n = 701,
  k = 75,
  d,
  metric = 'euclidean',
  type = Float64Array,
  apart = 4,
  offset = 0,
  scale = 1,
  weight = 1,
  seed = 1,
}) {
  const random = new Random(seed);
  const middles = Float64Array.from({ length: CLUSTERS * d }, () => apart * random.gaussian());
  const data = new type(n * d);
  for (let i = 0; i < n; i++) {
    const middle = d * Math.floor((i * CLUSTERS) / n);
    for (let axis = 0; axis < d; axis++)
      data[i * d + axis] = offset + scale * (middles[middle + axis] + random.gaussian());
  }
  const centres = new Float64Array(k * d);
  const hosts = random.permutation(n);
  for (let j = 0; j < k; j++) {
    for (let axis = 0; axis < d; axis++)
      centres[j * d + axis] =
        data[hosts[j % n] * d + axis] + (j % 5 === 4 && j < n ? 0 : 0.3 * scale * random.gaussian());
  }
  const weights = Float64Array.from({ length: n }, (_, i) =>
    i % 11 === 10 ? 0 : weight * Math.exp(2 * random.gaussian()),
  );
  const cloud = { points: embed({ data, dimensions: d }, metric, 'points'), weights, geometry: GEOMETRIES[metric] };
  return { cloud, centres: embed({ data: centres, dimensions: d }, metric, 'centres'), random, scale };
}

const HARD = {
  '1e9 added': { offset: 1e9 },
  'a scale of 1e-20': { scale: 1e-20, weight: 1e-20 },
  'a scale of 1e20': { scale: 1e20, weight: 1e20 },
  'clusters 1e7 widths apart': { apart: 1e7 },
  'float32 clusters 1e4 widths apart': { apart: 1e4, type: Float32Array },
};

export const SCENES = {
  'one point': { n: 1, k: 1, d: 5 },
  'one dimension': { d: 1, k: 9 },
  'one centre': { d: 6, k: 1 },
  'one centre in the plane': { d: 2, k: 1 },
  'more centres than points': { n: 37, k: 131, d: 9 },
  'thousands of centres in 3 dimensions': { n: 777, k: 2503, d: 3 },
  '4 dimensions': { d: 4, type: Float32Array },
  '33 dimensions': { d: 33, type: Float32Array },
  '259 dimensions': { n: 203, k: 67, d: 259 },
  'manhattan in the plane': { d: 2, metric: 'manhattan' },
  'manhattan in 13 dimensions': { d: 13, metric: 'manhattan' },
  'manhattan clusters 1e7 widths apart': { d: 13, metric: 'manhattan', apart: 1e7 },
  cosine: { d: 10, metric: 'cosine' },
  'haversine in a town': { d: 2, metric: 'haversine', offset: 48, scale: 1e-3 },
  'haversine over a continent': { d: 2, metric: 'haversine', scale: 5, k: 2 },
  ...Object.fromEntries(
    Object.entries(HARD).flatMap(([name, options]) =>
      [2, 19].map((d) => [`${name} in ${d} dimensions`, { ...options, d }]),
    ),
  ),
};
