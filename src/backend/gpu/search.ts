// The nearest two centres of each point of a chunk.
import { listCandidates, WINDOW } from './candidates.js';
import { byRows, type Meeting, pairSpans, rowSpans, sizeOf, streamSpans, TILE } from './chunks.js';
import { type Job, type Span, THREADS } from './job.js';
import { type Kernel, kernelOf } from './kernels.js';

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

/** Where a search leaves a `Ranking` and a verdict for each point of a chunk. */
export interface Findings {
  rankings: GPUBuffer;
  verdicts: GPUBuffer;
}

export const findingsFor = (job: Job, rows: number): Findings => ({
  rankings: job.buffer(RANKING_BYTES * rows),
  verdicts: job.buffer(4 * rows),
});

/**
 * The first `measured` gauges of each ranking are right to float32's precision.
 * With `hints` the search is `local`, and the verdicts mean nothing.
 */
export async function search(
  job: Job,
  scene: Scene,
  chunk: Span,
  measured: number,
  findings: Findings,
  hints?: Uint32Array,
): Promise<void> {
  if (chunk.quads === 1) return searchPruned(job, scene, chunk, findings);
  if (!(hints && (await searchListed(job, scene, chunk, findings, hints)))) {
    for (const meetings of byRows(pairSpans(job, chunk, scene.centres))) {
      for (const precise of [false, true])
        await searchTiles(
          job,
          kernelOf('nearest-tiled', { L1: scene.l1, PRECISE: precise }),
          meetings,
          findings,
          precise,
        );
    }
    for (const { count } of scene.centres) job.call.run.products.gpu += scene.dimensions * chunk.count * count;
  }
  if (measured > 0) await measure(job, scene, chunk, measured, findings.rankings);
}

export async function searchTiles(
  job: Job,
  kernel: Kernel,
  meetings: Meeting[],
  { rankings, verdicts }: Findings,
  mostlyIdle: boolean,
  ...moreBindings: GPUBuffer[]
): Promise<void> {
  for (const meeting of meetings) {
    const { rows, columns } = meeting;
    const bindings = [rows.buffer, columns.buffer, rankings, verdicts, ...moreBindings];
    await job.dispatch({ kernel, ...meeting, mostlyIdle, bindings, groups: [sizeOf(rows) / TILE] });
  }
}

/** Does nothing, and says so, unless the lists save work. */
async function searchListed(
  job: Job,
  { centres, dimensions, l1 }: Scene,
  chunk: Span,
  findings: Findings,
  hints: Uint32Array,
): Promise<boolean> {
  const [columns] = centres;
  const candidates = centres.length === 1 && columns.count > TILE && listCandidates(hints, chunk, columns.count);
  if (!candidates) return false;
  const { words, longest } = candidates;
  const lists = job.upload(words);
  const workPerRow = 4 * chunk.quads * TILE * Math.ceil(longest / TILE);
  for (const rows of rowSpans(job, chunk, workPerRow)) {
    const meetings = [{ rows, columns, work: workPerRow * sizeOf(rows) }];
    for (const precise of [false, true])
      await searchTiles(
        job,
        kernelOf('nearest-listed', { L1: l1, PRECISE: precise }),
        meetings,
        findings,
        precise,
        lists,
      );
  }
  job.call.run.products.gpu += dimensions * Math.min(WINDOW, chunk.count) * (words.length - words[0]);
  return true;
}

async function searchPruned(job: Job, scene: Scene, chunk: Span, { rankings, verdicts }: Findings): Promise<void> {
  for (const meeting of pairSpans(job, chunk, scene.centres, SHORTLIST)) {
    const { rows, columns } = meeting;
    const groups = Math.ceil(sizeOf(rows) / THREADS);
    await job.dispatch({
      kernel: kernelOf('nearest-pruned', { L1: scene.l1 }),
      ...meeting,
      bindings: [rows.buffer, columns.buffer, rankings, verdicts],
      groups: [groups],
    });
    // Only the device knows the shortlists' lengths, so this counts the least that it can have done.
    job.call.run.products.gpu += scene.dimensions * (sizeOf(rows) + 2 * groups * sizeOf(columns));
  }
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
