// Theorem 1.1 as an experiment: node bench/theorem.js [dimensions] [automatic], after npm run build.
import { doublingDimension, estimateCost, solve } from 'ufl-webgpu';
import { samplePoints } from 'ufl-webgpu/io';
import { mean, runExperiments, saveChart, tenths } from './support/experiment.js';
import { fashionImages, rotated } from './support/inputs.js';
import { atLeast, figure, table, whole } from './support/report.js';

const SEEDS = Array.from({ length: 10 }, (_, index) => index + 1);
/** Apart from the seeds of the maps, so that the data and a map share no random numbers. */
const DATA_SEED = 1000;
const SEARCH = { effort: 'fast', backend: 'cpu', threads: 1 };
const POINTS_PER_FACILITY = 20;
const TOLERANCE = 0.05;
const SIZES = [
  [300, 160],
  [3000, 160],
  [30_000, 160],
  [300, 1600],
  [3000, 1600],
];

const manifold = (intrinsicDimensions, count, dimensions) =>
  samplePoints({ shape: 'manifold', intrinsicDimensions, count, dimensions, seed: DATA_SEED });

/** The points with a price at which a facility serves about `served` of them, so that their number grows with n. */
async function priced(points, served = POINTS_PER_FACILITY) {
  const k = Math.round(points.data.length / points.dimensions / served);
  const [fewer, more] = [
    await solve(points, { ...SEARCH, k: Math.floor(0.7 * k) }),
    await solve(points, { ...SEARCH, k: Math.ceil(1.3 * k) }),
  ];
  return solved(points, (fewer.cost - more.cost) / (more.count - fewer.count));
}

async function solved(points, openingCost) {
  const { cost, count } = await solve(points, { ...SEARCH, openingCost });
  return { points, openingCost, cost, count };
}

const fashion = async () => solved((await fashionImages(5000).load(1)).points, 12_000);

/** For each seed, cost(π(X)) / cost(X). */
async function ratiosOf({ points, openingCost, cost }, map) {
  const estimates = [];
  for (const seed of SEEDS) estimates.push(await estimateCost(points, { ...SEARCH, ...map, openingCost, seed }));
  return { ratios: estimates.map((estimate) => estimate.cost / cost), m: estimates[0].targetDimensions };
}

/** Doubles m until the mean error is within the tolerance, and interpolates where it crossed it. */
async function curveOf(problem) {
  const steps = [];
  for (let targetDimensions = 4; !(steps.at(-1)?.error <= TOLERANCE); targetDimensions *= 2) {
    const { ratios, m } = await ratiosOf(problem, { targetDimensions });
    steps.push({ m, ratio: mean(ratios), error: mean(ratios.map((ratio) => Math.abs(ratio - 1))) });
  }
  const [before, after] = [steps.at(-2) ?? steps[0], steps.at(-1)];
  const share = Math.log(before.error / TOLERANCE) / Math.log(before.error / after.error) || 0;
  return { points: steps.map(({ m, ratio }) => [m, ratio]), needed: before.m * (after.m / before.m) ** share };
}

async function dimensions() {
  const rows = [];
  const curves = [];
  const needs = [];
  for (const intrinsic of [2, 4, 8]) {
    const row = { Input: `Manifold of dimension ${intrinsic}` };
    const found = [];
    for (const [n, d] of SIZES) {
      const problem = await priced(manifold(intrinsic, n, d));
      found.push({ n, d, ...(await curveOf(problem)) });
      row[`n = ${whole(n)}, d = ${whole(d)}`] = `${whole(found.at(-1).needed)} (k = ${whole(problem.count)})`;
      console.error(`Measured dimension ${intrinsic}, n = ${n}, d = ${d}, m = ${whole(found.at(-1).needed)}`);
    }
    rows.push(row);
    curves.push({
      name: `manifold of dimension ${intrinsic}`,
      points: found.reduce((a, b) => (b.n > a.n ? b : a)).points,
    });
    for (const wide of new Set(SIZES.map(([, d]) => d))) {
      const points = found.filter(({ d }) => d === wide).map(({ n, needed }) => [n, needed]);
      needs.push({
        name: `dimension ${intrinsic}, d = ${whole(wide)}`,
        points,
        style: wide === SIZES[0][1] ? 'line' : 'dashed',
      });
    }
  }
  table(rows);
  const images = await fashion();
  const { points, needed } = await curveOf(images);
  table([{ Input: 'Fashion-MNIST, first 5,000', 'm for 5%': `${whole(needed)} (k = ${images.count})` }]);
  saveChart(
    'theorem.svg',
    {
      title: 'The cost after the map, mean of 10 seeds',
      x: { label: 'target dimension m', log: true },
      y: { label: 'cost(π(X)) / cost(X)' },
      series: [...curves, { name: 'Fashion-MNIST', points }],
    },
    {
      title: 'The m needed for a mean error of 5%',
      x: { label: 'points n', log: true },
      y: { label: 'm', log: true },
      series: needs,
    },
  );
}

async function automatic() {
  const [count, wide] = [2000, 1024];
  const onAxis = samplePoints({ count, clusters: 1, noise: 1, seed: DATA_SEED }).data.map((value, index) =>
    index % 2 === 0 ? value : 0,
  );
  const line = rotated({ load: async () => ({ points: { data: onAxis, dimensions: 2 } }) }, wide);
  const inputs = {
    'A straight line': async () => priced((await line.load(1)).points, 500),
    ...Object.fromEntries(
      [2, 4, 8].map((intrinsic) => [
        `Manifold of dimension ${intrinsic}`,
        () => priced(manifold(intrinsic, count, wide)),
      ]),
    ),
    'Gaussian noise': () => priced(samplePoints({ count, dimensions: wide, clusters: 1, noise: 1, seed: DATA_SEED })),
    'Fashion-MNIST, first 5,000': fashion,
  };
  const rows = [];
  for (const [name, pose] of Object.entries(inputs)) {
    const problem = await pose();
    const row = {
      Input: name,
      Facilities: whole(problem.count),
      doublingDimension: figure(doublingDimension(problem.points)),
    };
    for (const epsilon of [0.1, 0.05]) {
      const { ratios, m } = await ratiosOf(problem, { epsilon });
      const errors = ratios.map((ratio) => Math.abs(ratio - 1));
      const within = atLeast(errors.filter((error) => error <= epsilon).length, 9, String);
      row[`ε = ${epsilon}: m, seeds within ε, worst error`] = `${m}, ${within}, ${tenths(Math.max(...errors))}`;
    }
    rows.push(row);
  }
  table(rows);
}

await runExperiments({ dimensions, automatic });
