// One cold call of the built package.
import { assign, solve, solveMatrix, solveMetric } from 'ufl-webgpu';
import { euclidean } from './cost.js';
import { receive } from './exchange.js';

const { points, weights, prices, rest, reply } = receive();
const { call, ...given } = JSON.parse(rest[0]);
const options = { openingCost: prices, ...given, weights, backend: 'cpu' };
const { data, dimensions } = points;
const count = data.length / dimensions;
let asked = 0;

function distance(i, j) {
  asked++;
  return euclidean(data, i * dimensions, data, j * dimensions, dimensions);
}

const CALLS = {
  solve: () => solve(points, options),
  // One exact pass, to the first k points.
  async assign() {
    const facilities = { data: Float64Array.from(data.subarray(0, given.k * dimensions)), dimensions };
    const { labels } = await assign(points, facilities, { threads: given.threads, backend: 'cpu' });
    return { count: given.k, labels, facilities, stats: { seconds: {} } };
  },
  solveMatrix: () => solveMatrix(points, options),
  solveMetric: () => solveMetric(count, distance, options),
};
const started = performance.now();
const { count: facilityCount, cost, gap, stats, labels, sites, facilities } = await CALLS[call]();
const seconds = (performance.now() - started) / 1000;

const { parts, targetDimensions, stoppedEarly } = stats;
const sizes = labels.reduce((counts, label) => (counts[label]++, counts), new Uint32Array(facilityCount));
const figures = {
  tinyShare: sizes.filter((size) => size <= 3).length / facilityCount,
  seconds,
  claimedCost: cost,
  gap,
  certifySeconds: stats.seconds.certify,
  parts,
  targetDimensions,
  stoppedEarly,
};
reply(
  { ...figures, shareOfPairs: asked / ((count * (count - 1)) / 2) },
  sites ? { labels, sites } : { labels, centres: facilities.data },
);
