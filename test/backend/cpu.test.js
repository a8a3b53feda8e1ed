import { afterAll, describe, expect, test, vi } from 'vitest';
import { Engine } from '../../src/backend/engine.ts';
import { checkMeans, checkMedianSums, checkNearest, checkProjection, describeKernels } from './kernel-suite.js';
import { makeScene } from './scenes.js';

describe.each([1, 2])('the CPU backend on %i threads', (threads) => {
  const engine = new Engine();
  afterAll(() => engine.dispose());
  const withBackend = (use) =>
    engine.call({ threads }, undefined, async ({ cpu, run }) => {
      // Small inputs would not start the threads.
      cpu.pool.expect(Infinity, run);
      await vi.waitFor(() => expect(cpu.pool.workers.ready).toHaveLength(threads - 1), 60_000);
      return use(cpu);
    });

  describeKernels(withBackend);

  test.each([
    { n: 40_001, k: 37, d: 2 },
    { n: 9001, k: 37, d: 67, type: Float32Array },
  ])('work of many chunks: %o', (options) =>
    withBackend(async (backend) => {
      const scene = makeScene(options);
      const resident = await backend.attach(scene.cloud);
      for (const check of [checkNearest, checkMedianSums, checkMeans]) await check(resident, scene);
      await checkProjection(resident, scene, 9);
    }),
  );
});
