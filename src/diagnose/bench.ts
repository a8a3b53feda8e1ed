// The CPU against the GPU over growing inputs, for as long as the time lasts.
import { defaultThreads, Engine } from '../backend/engine.js';
import { UflError } from '../problem/errors.js';
import type { CallOptions, Matrix } from '../problem/types.js';
import { type AdapterReport, lookForAdapter } from './adapter.js';
import { type Operation, timeOperations } from './operations.js';

/** Each size has four times the points, dimensions or facilities of the one before. */
const SIZES = [
  [4096, 4, 32],
  [4096, 16, 32],
  [16_384, 16, 32],
  [16_384, 16, 128],
  [16_384, 64, 128],
  [65_536, 64, 128],
  [65_536, 64, 512],
  [65_536, 256, 512],
  [262_144, 256, 512],
  [262_144, 256, 2048],
].map(([points, dimensions, k]) => ({ points, dimensions, k }));

/** Timers take no longer delay. */
const MOST_MILLISECONDS = 2 ** 31 - 1;

export interface BenchRequest extends Pick<CallOptions, 'threads' | 'onProgress'> {
  /** Seconds after which the size in hand is abandoned. The smallest is always finished. */
  timeLimit: number;
  makePoints(count: number, dimensions: number): Matrix;
}

export interface BenchRow {
  operation: Operation;
  points: number;
  dimensions: number;
  k: number;
  cpuSeconds?: number;
  /** Transfers included. */
  gpuSeconds?: number;
  transferSeconds?: number;
}

export interface BenchReport {
  threads: number;
  gpu: AdapterReport;
  rows: BenchRow[];
  /** Why the larger sizes are missing. */
  stopped?: string;
}

export async function runBench({
  timeLimit,
  threads = defaultThreads(),
  onProgress,
  makePoints,
}: BenchRequest): Promise<BenchReport> {
  const started = performance.now();
  const deadline = AbortSignal.timeout(Math.min(MOST_MILLISECONDS, Math.ceil(1000 * timeLimit)));
  const report: BenchReport = { threads, gpu: await lookForAdapter(true), rows: [] };
  const engine = new Engine();
  try {
    for (const [step, size] of SIZES.entries()) {
      const fraction = Math.min(1, Math.max(step / SIZES.length, (performance.now() - started) / (1000 * timeLimit)));
      onProgress?.({ stage: `${size.points} points, ${size.dimensions} dimensions, k = ${size.k}`, fraction });
      const points = makePoints(size.points, size.dimensions);
      const signal = step > 0 ? deadline : undefined;
      const cpu = await timeOperations(engine, { backend: 'cpu', threads, signal }, points, size.k);
      const gpu =
        report.gpu.adapter === null
          ? undefined
          : await timeOperations(engine, { backend: 'gpu', threads, signal }, points, size.k);
      for (const operation of (gpu ?? cpu).keys()) {
        const onGpu = gpu?.get(operation);
        report.rows.push({
          operation,
          ...size,
          cpuSeconds: cpu.get(operation)?.seconds,
          gpuSeconds: onGpu?.seconds,
          transferSeconds: onGpu?.transferSeconds,
        });
      }
    }
  } catch (error) {
    if (!(error instanceof UflError) || report.rows.length === 0) throw error;
    report.stopped = error.code === 'aborted' ? `The time limit of ${timeLimit} s was reached.` : error.message;
  } finally {
    await engine.dispose();
  }
  return report;
}
