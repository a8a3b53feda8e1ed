// A count beside the price that opens as many, and the cost over a sweep of counts at each effort.
import { solve } from 'ufl-webgpu';
import { blobs, gaussians, unequalSizes } from '../../test/support/blobs.js';
import { THREADS } from '../support/bench.js';
import { reference } from '../support/inputs.js';
import { atMost, figure, percent, table, times, whole } from '../support/report.js';

/** Prices that open from a few facilities to about 50,000. */
const PRICES = {
  pla85900: [3e9, 1e8, 3e6, 1e5, 2500],
  autzen_trim: [4e6, 1e5, 3000, 100, 2.5],
  cities: [2e12, 4e10, 1e9, 2e7, 2e5],
};
const SWEPT = [2, 3, 5, 8, 13, 20, 30, 50, 80, 130, 200, 400];
const ON_CPU = { backend: 'cpu', threads: THREADS };

export async function counts(bench) {
  const cases = Object.keys(PRICES).filter(bench.includes);
  table(await bench.each(cases, (name) => besidePrices(bench, name)));
  if (bench.includes('sweep')) table(await sweeps(bench));
}

async function besidePrices({ shrink }, name) {
  const { points, ...given } = await reference(name).input.load(shrink);
  await solve(points, { ...ON_CPU, ...given, k: 100, effort: 'fast' });
  const rows = [];
  for (const sites of ['anywhere', 'points']) {
    for (const openingCost of PRICES[name]) {
      const priced = await solve(points, { ...ON_CPU, ...given, sites, openingCost });
      const counted = await solve(points, { ...ON_CPU, ...given, sites, k: priced.count });
      rows.push({
        Input: `${name}, ${sites}`,
        k: whole(priced.count),
        'Seconds at the price': figure(priced.stats.seconds.solve),
        'Time with k': atMost(counted.stats.seconds.solve / priced.stats.seconds.solve, 1.5, times),
        'Connection cost with k': atMost(counted.connectionCost / priced.connectionCost - 1, 0.001, percent),
      });
    }
  }
  return rows;
}

async function sweeps({ efforts, shrink }) {
  const size = Math.max(600, 2000 / shrink);
  const uneven = (dimensions, apart) => blobs(1, { dimensions, apart, sizes: unequalSizes(15, 10, size / 4) }).points;
  const kinds = [
    ['Gaussian, 2 dimensions', gaussians(1, size, 2)],
    ['Uneven blobs, 3 dimensions, at points', uneven(3, 5), 'points'],
    ['Overlapping blobs, 32 dimensions', uneven(32, 0.5)],
  ];
  const rows = [];
  for (const [name, points, sites] of kinds) {
    const costs = efforts.map(() => []);
    for (const k of SWEPT.slice(0, Math.ceil(SWEPT.length / Math.sqrt(shrink))))
      for (const [at, effort] of efforts.entries())
        costs[at].push((await solve(points, { ...ON_CPU, sites, k, effort })).cost);
    const byEffort = costs.slice(1).flatMap((row, lesser) => row.map((value, at) => value / costs[lesser][at] - 1));
    const byCount = costs.flatMap((row) => row.slice(1).map((value, at) => value / row[at] - 1));
    rows.push({
      Input: name,
      'Worst change with more effort': atMost(Math.max(...byEffort), 1e-4, percent),
      'Worst change with a larger k': atMost(Math.max(...byCount), 0, percent),
    });
  }
  return rows;
}
