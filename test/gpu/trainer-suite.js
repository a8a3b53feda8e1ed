// The trainer on one adapter, against float64 loops.
import { expect, test } from 'vitest';
import { GRID_REACH } from '../../src/backend/backend.ts';
import { expectClose } from '../backend/kernel-suite.js';
import { makeScene } from '../backend/scenes.js';
import { distance, nearestTwo } from '../support/reference-kernels.js';

const STEP = { memory: 0, inertia: 0, leastDistance: 0.01, mostDiscount: 0, relists: true, first: 0, isDense: false };
const CUTS = { mostPieces: 1, trainingRows: 128, steps: 3, outlierFactor: 2 };
const range = (count) => Uint32Array.from({ length: count }, (_, at) => at);
const sum = (values) => values.reduce((total, value) => total + value, 0);

/** One epoch, whose one batch is the whole cloud in a random order. At first each row may take any centre. */
function trainOnce(withCall, { cloud, centres, random }, { reach, fixedCount = 0, ...epoch }) {
  const { data, dimensions } = cloud.points;
  const count = centres.data.length / dimensions;
  const rows = random.permutation(cloud.weights.length);
  const grid = { origin: Float64Array.from(data.subarray(0, dimensions)), scale: GRID_REACH / reach };
  const sample = { rows, weights: Float64Array.from(rows, (row) => cloud.weights[row]), grid, fixedCount };
  return withCall(async (call) =>
    (await call.attach(cloud)).withTrainer(sample, (trainer) =>
      trainer.train({
        centres,
        successors: { starts: Uint32Array.of(0, count), members: range(count) },
        neighbours: count,
        usualDistance: reach / 20,
        batches: [{ ...STEP, end: rows.length }],
        lostFrom: Infinity,
        probes: 0,
        cuts: CUTS,
        ...epoch,
      }),
    ),
  );
}

/** A Weiszfeld step, which under the 1-norm each axis takes by itself. */
function stepped({ cloud: { points, weights, geometry }, centres }, { labels, distances }, least) {
  const { dimensions } = points;
  return centres.data.map((value, at) => {
    const members = range(labels.length).filter((point) => labels[point] === Math.floor(at / dimensions));
    const gaps = Array.from(members, (point) => points.data[point * dimensions + (at % dimensions)] - value);
    const lengthOf = (i) =>
      geometry.norm === 'l1' ? Math.max(Math.abs(gaps[i]), least / dimensions) : Math.max(distances[members[i]], least);
    const weiszfeldWeights = gaps.map((_, i) => weights[members[i]] / lengthOf(i));
    return value + (sum(gaps.map((gap, i) => gap * weiszfeldWeights[i])) / sum(weiszfeldWeights) || 0);
  });
}

export function describeTrainer(withCall) {
  test.each([
    [{ d: 21, k: 35 }, 60],
    [{ d: 9, k: 19, offset: 1e9, weight: 1e-20 }, 40],
    [{ d: 13, k: 19, metric: 'manhattan' }, 40],
    [{ d: 21, k: 135, isDense: true }, 60],
    [{ d: 13, k: 19, metric: 'manhattan', isDense: true }, 40],
  ])('the statistics give the cost, the losses and a median step: %o', async (options, reach) => {
    const scene = makeScene(options);
    const { cloud, centres } = scene;
    const batches = [{ ...STEP, end: 701, leastDistance: 1, isDense: options.isDense }];
    // A dense batch needs neither labels nor lists.
    const lists = options.isDense ? { successors: undefined, neighbours: 2 } : {};
    const found = await trainOnce(withCall, scene, { reach, fixedCount: 1, batches, ...lists });
    const nearest = nearestTwo(cloud, centres);
    const { labels, distances, secondDistances } = nearest;
    const cost = sum(distances.map((length, i) => length * cloud.weights[i]));
    expect(found.cost / cost).toBeCloseTo(1, 2);
    const lossOf = (centre) =>
      sum(distances.map((length, i) => (labels[i] === centre ? cloud.weights[i] * (secondDistances[i] - length) : 0)));
    expectClose(found.losses, Float64Array.from(range(options.k), lossOf), () => 1e-3 * cost, 'losses');
    const expected = stepped(scene, nearest, reach / 20);
    expected.set(centres.data.subarray(0, options.d));
    // Rounding may give a row between two centres to the other.
    const outliers = expected.filter((value, at) => Math.abs(value - found.centres.data[at]) > 0.01);
    expect(outliers.length).toBeLessThanOrEqual(2 * options.d);
    expect(found.centres.data.subarray(0, options.d)).toEqual(centres.data.subarray(0, options.d));
  });

  test('an heir is the nearest other centre, and probes show what short lists miss', async () => {
    const scene = makeScene({ d: 21, k: 301 });
    const { cloud, centres } = scene;
    const cost = sum(nearestTwo(cloud, centres).distances.map((length, i) => length * cloud.weights[i]));
    const found = await trainOnce(withCall, scene, { reach: 60, successors: undefined, neighbours: 4, probes: 701 });
    expect(found.missed).toBeGreaterThan(0.5);
    expect(found.cost / cost).toBeCloseTo(1, 2);
    const gaps = Float64Array.from(found.heirs, (heir, centre) => distance('l2', centres, centre, centres, heir));
    expectClose(gaps, nearestTwo({ ...cloud, points: centres }, centres).secondDistances, () => 0.02, 'gaps');
  });

  test('cuts find the seven groups of one cluster, and promise what they save', async () => {
    const scene = makeScene({ d: 21, k: 1, apart: 10 });
    scene.cloud.weights.fill(1);
    const { cost, cuts } = await trainOnce(withCall, scene, { reach: 150, cuts: { ...CUTS, mostPieces: 7 } });
    expect(Array.from(cuts.masses, (mass) => Math.round((7 * mass) / sum(cuts.masses)))).toEqual(Array(7).fill(1));
    expect(cuts.parents.every((parent, piece) => parent < Math.max(1, piece))).toBe(true);
    expect((cost - sum(cuts.gains)) / sum(nearestTwo(scene.cloud, cuts.centres).distances)).toBeCloseTo(1, 2);
  });

  test('a far row gets a facility of its own, and one beyond the grid counts for nothing', async () => {
    const scene = makeScene({ d: 21, k: 1, apart: 0 });
    const { points, weights } = scene.cloud;
    weights.fill(1);
    points.data[5 * 21] = 3000;
    points.data[9 * 21] = 1e12;
    const { cost, cuts } = await trainOnce(withCall, scene, {
      reach: 4000,
      usualDistance: 5,
      cuts: { ...CUTS, mostPieces: 2, outlierFactor: 1 },
    });
    expect(cost).toBeLessThan(1e4);
    expect(cuts.gains[1]).toBeGreaterThan(2900);
    expect(Math.min(...[0, 1].map((piece) => distance('l2', points, 5, cuts.centres, piece)))).toBeLessThan(1);
  });
}
