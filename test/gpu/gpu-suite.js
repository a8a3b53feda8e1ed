// The GPU backend on one adapter: its kernels, inputs that must be split, its traffic, and its failures.
import { afterAll, describe, expect, test } from 'vitest';
import { openGpu } from '../../src/backend/gpu/index.ts';
import { GEOMETRIES } from '../../src/problem/metrics.ts';
import { Run } from '../../src/problem/run.ts';
import {
  checkBalls,
  checkMeans,
  checkMedianSums,
  checkNearest,
  checkNearestFew,
  checkProjection,
  describeKernels,
  expectClose,
} from '../backend/kernel-suite.js';
import { makeScene } from '../backend/scenes.js';
import { softwareDevice, watchDevice } from '../support/adapters.js';
import * as reference from '../support/reference-kernels.js';
import { codedFaults } from './coded.js';
import { hugePoints } from './solutions.js';
import { describeSolves } from './solve-suite.js';
import { describeTrainer } from './trainer-suite.js';

async function withCall(gpu, use, context = {}) {
  const call = gpu.begin({ run: new Run(), host: reference, ...context });
  try {
    return await use(call);
  } finally {
    call.end();
  }
}

async function openWatched(raw, options) {
  const { device, seen } = watchDevice(raw, options);
  return { gpu: await openGpu({ device, allowSoftware: true }), seen };
}

function describeSplitting(device, gpu) {
  test.each([
    { d: 3, n: 1101, k: 601 },
    { d: 22, n: 301, k: 133, apart: 1e7 },
  ])('points and centres may each take several bindings: %o', async (options) => {
    const { gpu: small, seen } = await openWatched(device, { bindingLimit: 2 ** 15 });
    const scene = makeScene(options);
    await withCall(small, async (call) => {
      const resident = await call.attach(scene.cloud);
      for (const check of [checkNearest, checkMedianSums, checkMeans]) await check(resident, scene);
      await checkProjection(resident, scene, 301);
      await checkBalls(call, scene);
      await checkNearestFew(call, scene, [20]);
    });
    small.dispose();
    expect(seen.largestBinding).toBeLessThanOrEqual(2 ** 15);
  });

  test('no loop runs into the iteration cap of llvmpipe', async () => {
    for (const options of [
      { n: 3, k: 70, d: 65_533 },
      { n: 5, k: 70_001, d: 2 },
      { n: 5, k: 140_001, d: 5 },
    ]) {
      const { cloud, centres } = makeScene(options);
      const { distances } = await withCall(gpu, async (call) =>
        (await call.attach(cloud)).nearest(centres, { accuracy: 'close' }),
      );
      expectClose(distances, reference.nearestTwo(cloud, centres).distances, 1e-5, 'distances');
    }
    await expect(withCall(gpu, (call) => call.attach(makeScene({ n: 1, k: 1, d: 65_537 }).cloud))).rejects.toThrow(
      /at most 65536 dimensions/,
    );
  });

  test('a net of more candidates than it looks at in one go takes few submits', async () => {
    const { cloud, random } = makeScene({ n: 70_001, d: 2 });
    const order = random.permutation(70_001);
    await withCall(gpu, async (call) => {
      expectClose(
        await call.withBalls(cloud.points, 'l2', (balls) => balls.net(order, 1)),
        reference.net(cloud.points, 'l2', order, 1),
        0,
        'net',
      );
      expect(call.stats().submits).toBeLessThanOrEqual(10);
    });
  });
}

function describeHugeInput(device, gpu) {
  test('an input above 128 MiB', async () => {
    const { data, dimensions } = hugePoints();
    const n = data.length / dimensions;
    expect(data.byteLength).toBeGreaterThan(device.limits.maxStorageBufferBindingSize);
    const cloud = {
      points: { data, dimensions },
      weights: new Float64Array(n).fill(1),
      geometry: GEOMETRIES.euclidean,
    };
    const centres = {
      data: Float64Array.from({ length: 3 * dimensions }, (_, at) => 0.5 + Math.floor(at / dimensions)),
      dimensions,
    };
    // The last point lies in the last chunk, and is the anchor only if indices are carried across chunks.
    cloud.weights[n - 1] = 5;
    await withCall(gpu, async (call) => checkMedianSums(await call.attach(cloud), { cloud, centres }));
  });
}

function describeTraffic(device, gpu) {
  test('transfers are timed by moving just the bytes asked for', async () => {
    const { gpu: watched, seen } = await openWatched(device);
    await withCall(watched, (call) => call.move(9_000_004, 5_000_008));
    watched.dispose();
    expect(seen).toMatchObject({ bytesWritten: 9_000_004, bytesRead: 5_000_008, dispatches: [] });
  });

  test.each([{ d: 2 }, { d: 40 }, { d: 2, apart: 1e7 }, { d: 40, apart: 1e7 }, { d: 40, offset: 1e9 }])(
    'the shaders settle nearly every exact label: %o',
    async (options) => {
      const { cloud, centres } = makeScene(options);
      let share;
      const settle = (...parameters) => {
        share = 1 - parameters[3].length / cloud.weights.length;
        return reference.settle(...parameters);
      };
      await withCall(gpu, async (call) => (await call.attach(cloud)).nearest(centres, { accuracy: 'exact' }), {
        host: { ...reference, settle },
      });
      expect(share).toBeGreaterThan(0.98);
    },
  );

  test('the shaders settle nearly every list of nearest centres', async () => {
    const scene = makeScene({ d: 40 });
    let share;
    const settleFew = (...parameters) => {
      share = parameters[3].filter(Boolean).length / parameters[3].length;
      return reference.settleFew(...parameters);
    };
    await withCall(gpu, (call) => checkNearestFew(call, scene, [7]), { host: { ...reference, settleFew } });
    expect(share).toBeGreaterThan(0.98);
  });

  test.each([
    ['bytes', 1, Float32Array, (value) => Math.abs(Math.round(20 * value)) % 256],
    ['signed bytes', 1, Float64Array, (value) => Math.round(20 * value) % 128],
    ['bytes but for one number', 5, Float32Array, (value, at) => (at === 9001 ? 0.5 : Math.abs(Math.round(value)))],
    ['float32', 4, Float32Array, (value) => value],
    ['float32 in float64', 4, Float64Array, Math.fround],
    ['float32 too small for the device to scale', 5, Float32Array, (value) => value * 1e-40],
  ])('%s arrive whole, in at most %i bytes each', async (_name, width, type, change) => {
    const scene = makeScene({ d: 35, k: 9 });
    const data = type.from(scene.cloud.points.data, change);
    scene.cloud.points.data = data;
    scene.centres.data = Float64Array.from(data.subarray(0, 9 * 35), (value) => 0.9 * value);
    await withCall(gpu, async (call) => {
      const resident = await call.attach(scene.cloud);
      expect(call.stats().bytesUploaded).toBeLessThan(width * data.length + 1000);
      await checkNearest(resident, scene);
    });
  });

  test('a local search compares a point with the hints around it only', async () => {
    const { cloud, centres } = makeScene({ n: 2001, k: 501, d: 9, apart: 20 });
    const { labels: hints, distances } = reference.nearestTwo(cloud, centres);
    const run = new Run();
    const local = async (call) => (await call.attach(cloud)).nearest(centres, { accuracy: 'local', hints });
    expectClose((await withCall(gpu, local, { run })).distances, distances, 1e-5, 'distances');
    expect(run.products.gpu).toBeLessThan((2001 * 501 * 9) / 3);
  });

  test('the search on bytes settles labels rightly, and is the same in every variant', async () => {
    expect(await codedFaults(device)).toEqual({ variants: ['plain', 'packed'], faults: [] });
  });

  test('concurrent and repeated operations give the same bits', async () => {
    const scenes = [3, 12].map((d) => makeScene({ n: 9001, k: 11, d }));
    const sums = ({ cloud, centres }) =>
      withCall(gpu, async (call) => {
        const resident = await call.attach(cloud);
        return Promise.all([resident.medianSums(centres), resident.medianSums(centres)]);
      });
    const together = await Promise.all(scenes.map(sums));
    for (const [at, scene] of scenes.entries()) expect(together[at]).toEqual(new Array(2).fill((await sums(scene))[0]));
  });
}

function describeFailures(name, device) {
  const scene = makeScene({ n: 4001, k: 1001, d: 60 });
  const search = async (call) => (await call.attach(scene.cloud)).nearestTwo(scene.centres);
  const small = makeScene({ d: 3 });
  const sumSmall = async (call) => checkMedianSums(await call.attach(small.cloud), small);

  test('whichever allocation fails, the call rejects and the next one works', async () => {
    const { device: watched, seen } = watchDevice(device);
    const withFreshPool = async (use) => {
      const gpu = await openGpu({ device: watched, allowSoftware: true });
      await use(gpu);
      gpu.dispose();
    };
    await withFreshPool((gpu) => withCall(gpu, sumSmall));
    expect(seen.buffersMade).toBeGreaterThan(8);
    for (let failing = seen.buffersMade; failing > 0; failing--) {
      let countdown = failing;
      seen.failAllocation = () => --countdown === 0;
      await withFreshPool(async (gpu) => {
        await expect(withCall(gpu, sumSmall)).rejects.toMatchObject({
          code: 'gpu-failed',
          message: expect.stringMatching(/size|memory/i),
        });
        await withCall(gpu, sumSmall);
      });
    }
    expect(seen.liveBuffers.size).toBe(0);
  });

  test('cancelling stops before the next submit, and frees the buffers', async () => {
    const { gpu, seen } = await openWatched(device);
    const controller = new AbortController();
    seen.onSubmit = () => controller.abort();
    await expect(withCall(gpu, search, { run: new Run({ signal: controller.signal }) })).rejects.toMatchObject({
      code: 'aborted',
    });
    expect(seen.submits).toBe(1);
    await withCall(gpu, sumSmall);
    gpu.dispose();
    expect(seen.liveBuffers.size).toBe(0);
  });

  test('a lost device rejects the running call and later ones', async () => {
    const doomed = await softwareDevice(name);
    const { gpu, seen } = await openWatched(doomed);
    seen.onSubmit = () => doomed.destroy();
    await expect(withCall(gpu, search)).rejects.toMatchObject({
      code: 'gpu-failed',
      message: expect.stringContaining('lost'),
    });
    expect(gpu.lost).toBe(true);
    await expect(withCall(gpu, sumSmall)).rejects.toMatchObject({ code: 'gpu-failed' });
  });
}

export async function describeAdapter(name) {
  const device = await softwareDevice(name);
  if (!device) return test.skip(name);
  const gpu = await openGpu({ device, allowSoftware: true });
  afterAll(() => device.destroy());

  test('is named, and known to be software', () => {
    expect(gpu).toMatchObject({ adapter: expect.stringContaining(name.toLowerCase()), software: true, lost: false });
  });
  describe('kernels', () => describeKernels((use) => withCall(gpu, use)));
  describe('trainer', () => describeTrainer((use) => withCall(gpu, use)));
  describe('traffic', () => describeTraffic(device, gpu));
  describe('whole calls', () => describeSolves(device, { slow: name === 'SwiftShader' }));
  // SwiftShader is slow, so the host's logic is tested on llvmpipe, whose huge input is the whole solve in counters.test.js.
  if (name === 'SwiftShader') return describe('splitting', () => describeHugeInput(device, gpu));
  describe('splitting', () => describeSplitting(device, gpu));
  describe('failures', () => describeFailures(name, device));
}
