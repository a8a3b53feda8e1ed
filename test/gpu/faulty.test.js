// Devices that a solve must not trust or overload.
import { afterAll, expect, test } from 'vitest';
import { Job } from '../../src/backend/gpu/job.ts';
import { Run } from '../../src/problem/run.ts';
import { tryBackend } from '../../src/diagnose/doctor.ts';
import { solve } from '../../src/index.ts';
import { softwareDevice, watchDevice } from '../support/adapters.js';
import { denseCloud } from './solutions.js';

const raw = await softwareDevice('llvmpipe');
afterAll(() => raw?.destroy());

/** Its compiler takes the signed halves of a word for unsigned ones. */
function faultyDevice() {
  const { device } = watchDevice(raw);
  device.createShaderModule = ({ code, ...rest }) =>
    raw.createShaderModule({
      ...rest,
      code: code.replace('bitcast<vec2i>(vec2u(word << 16, word))', 'vec2u(word << 16, word)'),
    });
  return device;
}

test.runIf(raw)('a driver that trains wrongly means a warning and the answer of the CPU', async () => {
  const points = denseCloud(1000, 32);
  const warnings = [];
  const solution = await solve(points, { k: 9, device: faultyDevice(), onWarning: (text) => warnings.push(text) });
  expect(warnings).toEqual([expect.stringMatching(/driver is faulty.*Going on with the CPU/)]);
  expect(solution).toMatchObject({ backend: 'cpu', cost: (await solve(points, { k: 9, backend: 'cpu' })).cost });
});

test.runIf(raw)('the backend "gpu" and doctor refuse such a driver', async () => {
  const device = faultyDevice();
  await expect(solve(denseCloud(1000, 32), { k: 9, device, backend: 'gpu' })).rejects.toMatchObject({
    code: 'gpu-failed',
  });
  const verdict = await tryBackend((points, options) => solve(points, { ...options, device }), 'gpu');
  expect(verdict).toEqual({ works: false, failure: expect.stringMatching(/training step/) });
});

test('no submit can exceed the work limit, even if most of its dispatches are likely to be idle', async () => {
  const counters = { bytesUploaded: 0, submits: 0 };
  const device = { pipeline: () => undefined, wait: async () => [], guard: () => undefined };
  const job = new Job({ device, run: new Run(), workLimit: 100, counters });
  const bySubmit = [];
  for (let index = 0; index < 40; index++) {
    const work = 10 + ((17 * index) % 60);
    await job.dispatch({ rows: {}, columns: {}, bindings: [], groups: [1], work, mostlyIdle: index % 3 > 0 });
    bySubmit[counters.submits] = (bySubmit[counters.submits] ?? 0) + work;
  }
  expect(Math.max(...bySubmit)).toBeLessThanOrEqual(100);
});
