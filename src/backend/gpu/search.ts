// The nearest two centres of each point of a chunk.
import { pairSpans, sizeOf, streamSpans, TILE } from './chunks.js';
import { type Job, type Span, THREADS } from './job.js';
import { kernelOf } from './kernels.js';

/** The vectors of one operation, in one frame. */
export interface Scene {
  points: Span[];
  centres: Span[];
  dimensions: number;
  l1: boolean;
  scale: number;
}

/** The size of `Ranking` in common.wgsl: two labels, then two gauges. */
export const RANKING_BYTES = 16;
/** As in ranking.wgsl and nearest-pruned.wgsl. */
export const VERDICT = { labelMask: 2 ** 30 - 1, settledShift: 31 };
const SHORTLIST = 2048;

/** Fills a ranking and a verdict for each point. The first `measured` gauges of a ranking are right to float32's precision. */
export async function search(
  job: Job,
  scene: Scene,
  chunk: Span,
  measured: number,
  rankings: GPUBuffer,
  verdicts: GPUBuffer,
): Promise<void> {
  const { centres, dimensions, l1 } = scene;
  const { products } = job.call.run;
  if (chunk.quads === 1) {
    const kernel = kernelOf('nearest-pruned', { L1: l1 });
    for (const { rows, columns, work } of pairSpans(job, chunk, centres, SHORTLIST)) {
      await job.dispatch({
        kernel,
        rows,
        columns,
        work,
        bindings: [rows.buffer, columns.buffer, rankings, verdicts],
        groups: [sizeOf(rows) / THREADS],
      });
      // Only the device knows the shortlists' lengths, so this counts the least that it can have done.
      products.gpu += dimensions * (sizeOf(rows) + 2 * Math.ceil(sizeOf(rows) / THREADS) * sizeOf(columns));
    }
    return;
  }
  for (const precise of [false, true]) {
    const kernel = kernelOf('nearest-tiled', { L1: l1, PRECISE: precise });
    for (const { rows, columns, work } of pairSpans(job, chunk, centres)) {
      await job.dispatch({
        kernel,
        rows,
        columns,
        work,
        bindings: [rows.buffer, columns.buffer, rankings, verdicts],
        groups: [sizeOf(rows) / TILE],
      });
      if (!precise) products.gpu += dimensions * sizeOf(rows) * sizeOf(columns);
    }
  }
  if (measured > 0) await measure(job, scene, chunk, measured, rankings);
}

/** Computes the first `measured` gauges of each ranking from its labels. */
export async function measure(
  job: Job,
  { centres, dimensions, l1 }: Scene,
  chunk: Span,
  measured: number,
  rankings: GPUBuffer,
): Promise<void> {
  const kernel = kernelOf('measure', { L1: l1 });
  for (const columns of centres) {
    for (const { span: rows, work } of streamSpans(job, chunk)) {
      await job.dispatch({
        kernel,
        rows,
        columns,
        work,
        mode: measured,
        bindings: [rows.buffer, columns.buffer, rankings],
        groups: [sizeOf(rows) / THREADS],
      });
    }
  }
  job.call.run.products.gpu += measured * chunk.count * dimensions;
}
