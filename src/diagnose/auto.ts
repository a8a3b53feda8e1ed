// The measurements behind `auto`, and the size from which they make it take the GPU.
import { threadRateOf } from '../backend/devices.js';
import { Engine } from '../backend/engine.js';
import { pays } from '../backend/forecast.js';
import { openGpu } from '../backend/gpu/index.js';
import type { Probe } from '../backend/gpu/probe.js';

export interface Measures {
  /** Products a second on all threads. */
  cpuRate: number;
  probe: Probe;
}

/** `gpu` holds for dense inputs of at least the size `from`. */
export type Auto =
  | { backend: 'gpu'; from: { points: number; dimensions: number; k: number; coordinates: number } }
  | { backend: 'cpu'; reason: string };

/** The inputs that are tried have this many dimensions, and this many points for each facility. */
const DIMENSIONS = 128;
const POINTS_PER_FACILITY = 500;
const SIZES = [10_000, 100_000, 1_000_000].flatMap((unit) => [1, 1.5, 2, 3, 4, 5, 7].map((factor) => factor * unit));

export async function measureBackends(): Promise<Measures> {
  const gpu = await openGpu({ allowSoftware: true });
  const engine = new Engine();
  try {
    return await engine.call({}, undefined, async ({ cpu, run }) => ({
      cpuRate: cpu.pool.threads * (await threadRateOf(cpu)),
      probe: await gpu.probe(run),
    }));
  } finally {
    gpu.dispose();
    await engine.dispose();
  }
}

export function autoFor(cpuRate: number, probe: Probe): Auto {
  const points = SIZES.find((count) =>
    pays({ count, dimensions: DIMENSIONS, centres: count / POINTS_PER_FACILITY }, cpuRate, probe, false),
  );
  if (points === undefined)
    return { backend: 'cpu', reason: 'By the probe, the GPU would not be clearly faster at any size.' };
  const from = { points, dimensions: DIMENSIONS, k: points / POINTS_PER_FACILITY, coordinates: points * DIMENSIONS };
  return { backend: 'gpu', from };
}
