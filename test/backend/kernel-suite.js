// Every operation of a backend against plain float64 loops.
import { describe, expect, test } from 'vitest';
import { embed, GEOMETRIES } from '../../src/problem/metrics.ts';
import * as reference from '../support/reference-kernels.js';
import { makeScene, SCENES } from './scenes.js';

const { NONE } = reference;
const FIVE_DIGITS = 1e-5;
/** How much further than the nearest a centre may be that counts as nearly as near. */
const NEARLY = 1e-3;

/** `tolerance` gives the error allowed at an index, and is a share of the expected value if it is a number. */
export function expectClose(actual, expected, tolerance, what) {
  expect(actual.length, what).toBe(expected.length);
  const allowed = typeof tolerance === 'number' ? (at) => tolerance * Math.abs(expected[at]) : tolerance;
  const at = expected.findIndex(
    (value, index) => !(actual[index] === value || Math.abs(actual[index] - value) <= allowed(index)),
  );
  expect(at, `${what}[${at}] is ${actual[at]}, not ${expected[at]}`).toBe(-1);
}

function expectRank({ cloud, centres }, labels, distances, best, { nearly, digits }) {
  const lengths = Float64Array.from(labels, (label, i) =>
    label === NONE ? Infinity : reference.distance(cloud.geometry.norm, cloud.points, i, centres, label),
  );
  expectClose(lengths, best, nearly, 'distance to the label');
  expectClose(distances, lengths, digits, 'distances');
}

export async function checkNearest(resident, scene) {
  const { centres } = scene;
  const expected = reference.nearestTwo(scene.cloud, centres);
  const hints = expected.secondLabels;
  for (const request of [
    { accuracy: 'exact' },
    { accuracy: 'exact', hints },
    { accuracy: 'close' },
    { accuracy: 'close', hints },
  ]) {
    const { labels, distances } = await resident.nearest(centres, request);
    expectRank(
      scene,
      labels,
      distances,
      expected.distances,
      request.accuracy === 'exact' ? { nearly: 1e-14, digits: 1e-12 } : { nearly: NEARLY, digits: FIVE_DIGITS },
    );
  }
  // With every other hint right, a local search must find those again and do no worse than the rest.
  const mixed = expected.labels.map((label, i) => (i % 2 === 0 || hints[i] === NONE ? label : hints[i]));
  const local = await resident.nearest(centres, { accuracy: 'local', hints: mixed });
  const allowed = expected.distances.map(
    (distance, i) => (mixed[i] === expected.labels[i] ? distance : expected.secondDistances[i]) * (1 + NEARLY),
  );
  expectRank(scene, local.labels, local.distances, expected.distances, {
    nearly: (i) => allowed[i] - expected.distances[i],
    digits: FIVE_DIGITS,
  });
  const two = await resident.nearestTwo(centres);
  expectRank(scene, two.labels, two.distances, expected.distances, { nearly: NEARLY, digits: FIVE_DIGITS });
  expectRank(scene, two.secondLabels, two.secondDistances, expected.secondDistances, {
    nearly: NEARLY,
    digits: FIVE_DIGITS,
  });
  expect(
    two.labels.some((label, i) => label === two.secondLabels[i] || two.distances[i] > two.secondDistances[i]),
  ).toBe(false);
}

/** The grid only has to bound distances, so any will do. */
export async function checkNearestFew(backend, { cloud, centres, scale }, widths) {
  const origin = Float64Array.from(cloud.points.data.subarray(0, centres.dimensions));
  const resident = await backend.attach({ ...cloud, grid: { origin, scale: 100 / scale } });
  for (const width of widths.filter((wanted) => wanted * centres.dimensions <= centres.data.length)) {
    const { labels, distances } = await resident.nearestFew(centres, width);
    const expected = reference.nearestFew(cloud, centres, width);
    expectClose(labels, expected.labels, 0, `labels in lists of ${width}`);
    expectClose(distances, expected.distances, 1e-12, 'distances');
  }
}

export async function checkMedianSums(resident, { cloud, centres }) {
  const expected = reference.medianSums(cloud, centres);
  const sums = await resident.medianSums(centres);
  expectClose(sums.anchors, expected.anchors, 0, 'anchors');
  expectClose(sums.costs, expected.costs, FIVE_DIGITS, 'costs');
  expectClose(sums.weiszfeldWeights, expected.weiszfeldWeights, 10 * FIVE_DIGITS, 'weiszfeldWeights');
  expectClose(
    sums.offsets,
    expected.offsets,
    (at) => 10 * FIVE_DIGITS * expected.weights[Math.floor(at / centres.dimensions)],
    'offsets',
  );
}

export async function checkMeans(resident, { cloud, centres }) {
  const { dimensions } = centres;
  // The last cluster is empty.
  const count = centres.data.length / dimensions + 1;
  const labels = reference.nearestTwo(cloud, centres).labels.map((label, i) => (i % 13 === 12 ? NONE : label));
  const { means, spreads } = reference.weightedMeans(cloud.points, labels, cloud.weights, count);
  const actual = await resident.weightedMeans(labels, cloud.weights, count);
  expect(actual.dimensions).toBe(dimensions);
  expectClose(
    actual.data,
    means,
    (at) => FIVE_DIGITS * spreads[Math.floor(at / dimensions)] + 1e-14 * Math.abs(means[at]),
    'means',
  );
}

export async function checkProjection(resident, { cloud: { points }, random, scale }, width) {
  const { dimensions } = points;
  const axes = { data: Float32Array.from({ length: width * dimensions }, () => random.gaussian()), dimensions };
  const origin = {
    data: Float64Array.from(points.data.subarray(0, dimensions), (value) => value + 0.1 * scale),
    dimensions,
  };
  const map = { axes, origin: origin.data, scale: 2 ** -Math.round(Math.log2(scale)) };
  const expected = reference.project(points, map);
  const images = new Float32Array(expected.length).fill(NaN);
  await resident.project(map, images);
  expectClose(
    images,
    expected,
    (at) => FIVE_DIGITS * map.scale * reference.distance('l2', points, Math.floor(at / width), origin, 0),
    'images',
  );
}

export async function checkBalls(
  backend,
  {
    cloud: {
      points,
      weights,
      geometry: { norm },
    },
    random,
  },
) {
  const order = random.permutation(weights.length);
  const lengths = Float64Array.from(weights, (_, i) => reference.distance(norm, points, 0, points, i)).sort();
  await backend.withBalls(points, norm, async (balls) => {
    for (const share of [0.005, 0.1, 0.6]) {
      const radius = 1.001 * lengths[Math.floor(share * lengths.length)];
      const net = reference.net(points, norm, order, radius);
      expectClose(await balls.net(order, radius), net, 0, 'net');
      const some = net.slice(0, Math.ceil(0.8 * net.length)).reverse();
      expectClose(
        await balls.cover(order, some, radius),
        reference.cover(points, norm, order, some, radius),
        0,
        'cover',
      );
    }
  });
}

const plainCloud = (points, metric = 'euclidean') => ({
  points,
  weights: new Float64Array(points.data.length / points.dimensions).fill(1),
  geometry: GEOMETRIES[metric],
});

/** `withBackend(use)` lends `use` a backend for one call. */
export function describeKernels(withBackend) {
  const withResident = (scene, check) =>
    withBackend(async (backend) => check(await backend.attach(scene.cloud), scene));

  describe.each(Object.entries(SCENES))('%s', (_name, options) => {
    test('nearest', () => withResident(makeScene(options), checkNearest));
    if (options.d > 4)
      test('the nearest few', () => withBackend((backend) => checkNearestFew(backend, makeScene(options), [1, 7, 75])));
    if (options.metric !== 'manhattan') test('median sums', () => withResident(makeScene(options), checkMedianSums));
    test('weighted means', () => withResident(makeScene(options), checkMeans));
    test('projection', () =>
      withResident(makeScene(options), (resident, scene) => checkProjection(resident, scene, options.d > 30 ? 70 : 5)));
    test('net and cover', () => withBackend((backend) => checkBalls(backend, makeScene(options))));
  });

  test.each([2, 21])('exact labels tell apart centres that float32 cannot, in %i dimensions', (d) => {
    const scene = makeScene({ d, k: 40 });
    const twins = scene.centres.data.map((value) => value + 1e-8 * scene.random.gaussian());
    scene.centres.data = Float64Array.of(...scene.centres.data, ...twins);
    return withResident(scene, checkNearest);
  });

  test.each([
    [2, 1],
    [2, 300],
    [7, 1],
    [7, 300],
  ])('centres may lie 1e30 away from points in %i dimensions (%i of them)', (d, n) => {
    const scene = makeScene({ d, n, k: 5 });
    return withResident(scene, async (resident) => {
      await checkNearest(resident, { ...scene, centres: makeScene({ d, k: 5, scale: 1e30 }).centres });
      await checkNearest(resident, scene);
    });
  });

  test('light members count beside an anchor 1e12 times as heavy', () => {
    const scene = makeScene({ d: 6, k: 3 });
    scene.cloud.weights[5] = 1e12;
    return withResident(scene, checkMedianSums);
  });

  test('arcs are right over the whole globe', () => {
    const { random } = makeScene({ d: 2 });
    const places = (count) =>
      embed(
        {
          data: Float64Array.from({ length: 2 * count }, (_, at) => (random.uniform() - 0.5) * (at % 2 ? 330 : 170)),
          dimensions: 2,
        },
        'haversine',
        'places',
      );
    const centres = embed({ data: Float64Array.of(0, 0), dimensions: 2 }, 'haversine', 'centres');
    return withResident({ cloud: plainCloud(places(999), 'haversine'), centres }, checkMedianSums);
  });

  test.each([
    ['l2', 5],
    ['l1', 3],
    ['l2', 0],
  ])('an %s ball of radius %i includes its boundary', (norm, radius) => {
    const grid = {
      data: Float64Array.from({ length: 2 * 41 * 41 }, (_, at) => (at % 2 ? (at >> 1) % 41 : Math.floor(at / 82))),
      dimensions: 2,
    };
    const all = Uint32Array.from({ length: 41 * 41 }, (_, i) => i);
    return withBackend((backend) =>
      backend.withBalls(grid, norm, async (balls) => {
        const net = reference.net(grid, norm, all, radius);
        expectClose(await balls.net(all, radius), net, 0, 'net');
        expectClose(await balls.cover(all, net, radius), reference.cover(grid, norm, all, net, radius), 0, 'cover');
        expect(await balls.net(new Uint32Array(0), radius)).toHaveLength(0);
        expect([...(await balls.cover(all.subarray(0, 2), new Uint32Array(0), radius))]).toEqual([NONE, NONE]);
      }),
    );
  });
}
