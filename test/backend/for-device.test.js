// What the CPU does for a GPU, against plain loops.
import { afterAll, expect, test } from 'vitest';
import { Engine } from '../../src/backend/engine.ts';
import * as reference from '../support/reference-kernels.js';
import { expectClose } from './kernel-suite.js';
import { makeScene } from './scenes.js';

const engine = new Engine();
const withHost = (use) => engine.call({ threads: 1 }, undefined, ({ cpu }) => use(cpu.host));
afterAll(() => engine.dispose());

test.each([
  [Float32Array, 0],
  [Float32Array, -128],
  [Float64Array, 0],
  [Float64Array, -128],
])('%o becomes bytes from %i up, unless any number would change', (type, least) =>
  withHost(async (host) => {
    const numbers = type.from({ length: 261 }, (_, at) => least + (at % 256));
    const bytes = new Uint8Array(300);
    expect(await host.narrowToBytes(numbers, least, bytes)).toBe(true);
    expect(type.from(bytes.subarray(0, 261), (byte) => byte + least)).toEqual(numbers);
    const misfits = [least - 1, least + 256, 0.5, 1e-30, 2 ** 24, ...(type === Float64Array ? [1 + 1e-12] : [])];
    for (const misfit of misfits) {
      for (const at of [0, 7, 255, 260])
        expect(await host.narrowToBytes(numbers.with(at, misfit), least, bytes), `${misfit} at ${at}`).toBe(false);
    }
  }),
);

test.each(['euclidean', 'manhattan'])('doubtful labels are put right, and all are measured: %s', (metric) =>
  withHost(async (host) => {
    const { cloud, centres } = makeScene({ d: 11, metric });
    const { labels, secondLabels, distances } = reference.nearestTwo(cloud, centres);
    const doubtful = Uint32Array.from(labels.keys()).filter((point) => point % 3 === 0);
    const given = labels.map((label, point) => (point % 3 === 0 ? secondLabels[point] : label));
    const settled = await host.settle(cloud, centres, given, doubtful);
    expect(settled.labels).toEqual(labels);
    expectClose(settled.distances, distances, 1e-12, 'distances');
  }),
);
