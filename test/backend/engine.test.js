// The choice of a backend, the fall back to the CPU, and a solver's life on a GPU.
import { afterAll, beforeEach, describe, expect, test, vi } from 'vitest';
import { findAdapter } from '#platform';
import { measureThread, slowestCpuRate } from '../../src/backend/forecast.ts';
import { unavailable } from '../../src/backend/gpu/adapter.ts';
import { probeDevice } from '../../src/backend/gpu/probe.ts';
import { createSolver, solve } from '../../src/index.ts';
import { denseCloud, outcomeOf, sheet } from '../gpu/solutions.js';
import { audit } from '../solve/audit.js';
import { softwareDevice, watchDevice } from '../support/adapters.js';

vi.mock('#platform', async (original) => ({ ...(await original()), findAdapter: vi.fn() }));
vi.mock('../../src/backend/forecast.ts', { spy: true });
vi.mock('../../src/backend/gpu/probe.ts', { spy: true });

const raw = await softwareDevice('llvmpipe');
const HARDWARE = { vendor: 'acme', device: 'graphics-9000' };
const points = sheet(600, 9);
const QUICK = { k: 12, effort: 'fast', threads: 1 };

/** Lets the machine have an adapter called `info`, and gives the watch on each device that is taken from it. */
function offerAdapter(info, prepare = () => undefined) {
  const watches = [];
  const requestDevice = async () => {
    const { device, seen } = watchDevice(await softwareDevice('llvmpipe'));
    prepare(seen, device, watches.push(Object.assign(seen, { lost: device.lost })));
    return device;
  };
  findAdapter.mockResolvedValue({ info, limits: raw.limits, requestDevice });
  return watches;
}

async function withSolver(options, use) {
  const solver = createSolver({ threads: 1, ...options });
  try {
    return await use(solver);
  } finally {
    await solver.dispose();
  }
}

beforeEach(() => void findAdapter.mockReset());
afterAll(() => raw?.destroy());

describe.runIf(raw)('auto', () => {
  const dense = denseCloud(3000, 40);
  const backendFor = async (solver, input, options) =>
    (await solver.solve(input, { k: 40, effort: 'fast', timeLimit: 0, ...options })).backend;
  /** On a CPU this slow, a small input is worth a GPU. */
  const slowDown = () => {
    slowestCpuRate.mockReturnValue(1e6);
    measureThread.mockResolvedValue(1e6);
  };
  const rated = (rate) => ({
    waitSeconds: 0.001,
    uploadBytesPerSecond: 1e9,
    productsPerSecond: rate,
    codedProductsPerSecond: { plain: rate },
    variant: 'plain',
  });

  test('looks for no adapter while the CPU would be done before one is open', () =>
    withSolver({}, async (solver) => {
      expect(await backendFor(solver, dense)).toBe('cpu');
      expect([findAdapter.mock.calls, measureThread.mock.calls]).toEqual([[], []]);
    }));

  test('takes hardware for a dense cloud only, and probes it once', () =>
    withSolver({}, async (solver) => {
      slowDown();
      offerAdapter(HARDWARE);
      probeDevice.mockClear().mockResolvedValueOnce(rated(1e9));
      expect(await backendFor(solver, sheet(3000, 40))).toBe('cpu');
      expect(await backendFor(solver, dense, { backend: 'cpu' })).toBe('cpu');
      expect(findAdapter).not.toHaveBeenCalled();
      for (const input of [dense, dense]) expect(await backendFor(solver, input)).toBe('gpu');
      expect([findAdapter.mock.calls, probeDevice.mock.calls.length]).toEqual([[[false]], 1]);
    }));

  test('passes over hardware that is not clearly faster', () =>
    withSolver({}, async (solver) => {
      slowDown();
      offerAdapter({ ...HARDWARE, device: 'graphics-1' });
      probeDevice.mockResolvedValueOnce(rated(5e6));
      expect(await backendFor(solver, dense)).toBe('cpu');
      expect(findAdapter).toHaveBeenCalled();
    }));

  test('does not take a software adapter, even one that is open already', () =>
    withSolver({}, async (solver) => {
      slowDown();
      offerAdapter(raw.adapterInfo);
      expect(await backendFor(solver, points, { backend: 'gpu' })).toBe('gpu');
      expect(await backendFor(solver, dense)).toBe('cpu');
    }));

  test('without an adapter, asks once and says nothing, where gpu fails', () =>
    withSolver({}, async (solver) => {
      slowDown();
      findAdapter.mockRejectedValue(unavailable('there is none', 'Get one.'));
      const onWarning = vi.fn();
      for (const input of [dense, dense]) expect(await backendFor(solver, input, { onWarning })).toBe('cpu');
      expect([findAdapter.mock.calls.length, onWarning.mock.calls.length]).toEqual([1, 0]);
      await expect(backendFor(solver, points, { backend: 'gpu' })).rejects.toMatchObject({ code: 'gpu-unavailable' });
    }));

  test("takes a caller's device for any input, and leaves it alive", async () => {
    for (const attempt of [1, 2])
      expect((await solve(points, { ...QUICK, device: raw })).backend, `call ${attempt}`).toBe('gpu');
  });
});

const FAULTS = {
  'a device lost at the first submit': [/lost/, (seen, device) => (seen.onSubmit = () => device.destroy())],
  'a device lost in the refinement': [
    /lost/,
    (seen, device) => (seen.onSubmit = () => seen.submits === 6 && device.destroy()),
  ],
  'a failed allocation for the points': [/size|memory/i, (seen) => (seen.failAllocation = () => true)],
  'a failed allocation later on': [/size|memory/i, (seen) => (seen.failAllocation = () => seen.submits > 1)],
};

describe.runIf(raw).each(Object.entries(FAULTS))('%s', (_name, [cause, inject]) => {
  test('falls back to the CPU with one warning under auto', async () => {
    const { device, seen } = watchDevice(await softwareDevice('llvmpipe'));
    inject(seen, device);
    const onWarning = vi.fn();
    const solution = await solve(points, { ...QUICK, device, onWarning });
    expect(onWarning.mock.calls).toEqual([[expect.stringMatching(/^The GPU failed: .* Going on with the CPU\.$/)]]);
    expect(onWarning.mock.calls[0][0]).toMatch(cause);
    expect([solution.backend, solution.stats.gpu, seen.liveBuffers.size]).toEqual(['cpu', undefined, 0]);
    expect(outcomeOf(solution)).toEqual(outcomeOf(await solve(points, { ...QUICK, backend: 'cpu' })));
    device.destroy();
  });

  test('is an error under gpu, and the next call gets a new device', () =>
    withSolver({ backend: 'gpu' }, async (solver) => {
      const watches = offerAdapter(raw.adapterInfo, (seen, device, number) => number === 1 && inject(seen, device));
      await expect(solver.solve(points, QUICK)).rejects.toMatchObject({
        name: 'UflError',
        code: 'gpu-failed',
        message: expect.stringMatching(cause),
      });
      audit(points, QUICK, await solver.solve(points, QUICK));
      expect(watches).toHaveLength(2);
    }));
});

describe.runIf(raw)('a solver on a GPU', () => {
  test('leaks no buffer in 500 solves, and frees its own device', async () => {
    const watches = offerAdapter(raw.adapterInfo);
    await withSolver({ backend: 'gpu' }, async (solver) => {
      const made = [];
      for (let call = 0; call < 500; call++) {
        await solver.solve(sheet(20 + (call % 50), 2), {
          k: 1 + (call % 5),
          effort: 'fast',
          timeLimit: call % 25 ? 0 : 60,
        });
        made.push(watches[0].buffersMade);
      }
      expect(made.at(-1)).toBe(made[50]);
    });
    expect(watches.map(({ liveBuffers }) => liveBuffers.size)).toEqual([0]);
    expect((await watches[0].lost).reason).toBe('destroyed');
  });

  test('gives concurrent calls what they get alone, also beside other users of the device', () =>
    withSolver({ device: raw }, async (solver) => {
      const inputs = [points, sheet(900, 2), sheet(400, 30)];
      const alone = [];
      for (const input of inputs) alone.push(outcomeOf(await solver.solve(input, QUICK)));
      const together = await Promise.all([
        ...inputs.map((input) => solver.solve(input, QUICK)),
        ...inputs.map((input) => solve(input, { ...QUICK, device: raw })),
      ]);
      expect(together.map(outcomeOf)).toEqual([...alone, ...alone]);
    }));

  test('can be cancelled at any submit, and then gives the same result', async () => {
    const { device, seen } = watchDevice(raw);
    await withSolver({ backend: 'gpu', device }, async (solver) => {
      const expected = await solver.solve(points, QUICK);
      for (let submit = 1; submit <= expected.stats.gpu.submits; submit++) {
        const controller = new AbortController();
        const last = seen.submits + submit;
        seen.onSubmit = () => seen.submits === last && controller.abort();
        await expect(solver.solve(points, { ...QUICK, signal: controller.signal })).rejects.toMatchObject({
          code: 'aborted',
        });
        expect(seen.submits).toBe(last);
      }
      expect(outcomeOf(await solver.solve(points, QUICK))).toEqual(outcomeOf(expected));
    });
    expect(seen.liveBuffers.size).toBe(0);
  });

  test('is shared by plain calls that follow each other, and freed soon after', async () => {
    const watches = offerAdapter(raw.adapterInfo);
    for (const seed of [1, 2]) await solve(points, { ...QUICK, backend: 'gpu', seed });
    expect(watches).toHaveLength(1);
    await vi.waitFor(() => expect(watches[0].liveBuffers.size).toBe(0), 60_000);
    expect((await watches[0].lost).reason).toBe('destroyed');
  });

  test('can be cancelled while a driver is slow to answer, and frees the device that comes late', () =>
    withSolver({ backend: 'gpu' }, async (solver) => {
      const watches = offerAdapter(raw.adapterInfo);
      const adapter = await findAdapter();
      const controller = new AbortController();
      let answer;
      findAdapter.mockImplementationOnce(
        () =>
          new Promise((resolve) => {
            answer = resolve;
            setTimeout(() => controller.abort());
          }),
      );
      await expect(solver.solve(points, { ...QUICK, signal: controller.signal })).rejects.toMatchObject({
        code: 'aborted',
      });
      answer(adapter);
      await vi.waitFor(() => expect(watches).toHaveLength(1), 60_000);
      expect((await watches[0].lost).reason).toBe('destroyed');
      expect((await solver.solve(points, QUICK)).backend).toBe('gpu');
    }));
});
