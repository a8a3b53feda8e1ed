// The nearest two centres of each point of a chunk.
import { type Candidates, listCandidates, WINDOW } from './candidates.js';
import { byRows, type Meeting, pairSpans, rowSpans, sizeOf, streamSpans, TILE } from './chunks.js';
import { CodedSearch, type Coding } from './codes.js';
import { type Job, type Span, THREADS } from './job.js';
import { type Flags, type Kernel, kernelOf } from './kernels.js';

/** The vectors of one operation, in one frame. */
export interface Scene {
  points: Span[];
  centres: Span[];
  dimensions: number;
  l1: boolean;
  scale: number;
  /** Set where bytes are likely to rule out most centres. */
  coding?: Coding;
}

/** The size of `Ranking` in common.wgsl: two labels, then two gauges. */
export const RANKING_BYTES = 16;
/** As in ranking.wgsl and nearest-pruned.wgsl. */
export const VERDICT = { labelMask: 2 ** 30 - 1, settledShift: 31 };
const SHORTLIST = 2048;

/** Where a search leaves a `Ranking` and a verdict for each point of a chunk, and room to list those in doubt. */
export interface Findings {
  rankings: GPUBuffer;
  verdicts: GPUBuffer;
  doubts: GPUBuffer;
}

export const findingsFor = (job: Job, rows: number): Findings => ({
  rankings: job.buffer(RANKING_BYTES * rows),
  verdicts: job.buffer(4 * rows),
  doubts: job.buffer(4 * (1 + rows)),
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
  const { centres, dimensions, l1, coding } = scene;
  const { products } = job.call.run;
  const candidates =
    hints && centres.length === 1 && centres[0].count > TILE && listCandidates(hints, chunk, centres[0].count);
  if (candidates) {
    await searchListed(job, scene, chunk, findings, candidates);
    products.gpu += dimensions * Math.min(WINDOW, chunk.count) * (candidates.words.length - candidates.words[0]);
  } else {
    for (const { count } of centres) products.gpu += dimensions * chunk.count * count;
    const coded = coding && measured < 2 && (await CodedSearch.begin(job, coding, chunk, centres[0]));
    for (const meetings of byRows(coded ? coded.meetings : pairSpans(job, chunk, centres))) {
      if (coded) {
        await coded.search(meetings, findings);
        await searchDoubted(job, { L1: l1 }, meetings, findings);
      } else await searchTiles(job, kernelOf('nearest-tiled', { L1: l1 }), meetings, findings);
      await searchDoubted(job, { L1: l1, PRECISE: true }, meetings, findings);
    }
  }
  if (measured > 0) await measure(job, scene, chunk, measured, findings.rankings);
}

/** `list` is what the kernel's scope reads. */
export async function searchTiles(
  job: Job,
  kernel: Kernel,
  meetings: Meeting[],
  { rankings, verdicts, doubts }: Findings,
  list?: GPUBuffer,
): Promise<void> {
  for (const meeting of meetings) {
    const { rows, columns } = meeting;
    const bindings = [rows.buffer, columns.buffer, rankings, verdicts, list ?? null];
    await job.dispatch({ kernel, ...meeting, mostlyIdle: list === doubts, bindings, groups: [sizeOf(rows) / TILE] });
  }
}

/** Searches again for the rows of one span that the search before has doubted. */
async function searchDoubted(job: Job, flags: Flags, meetings: Meeting[], findings: Findings): Promise<void> {
  const { verdicts, doubts } = findings;
  const [{ rows, columns }] = meetings;
  job.clear(doubts, 4);
  const bindings = [null, null, null, verdicts, doubts];
  await job.dispatch({
    kernel: kernelOf('collect'),
    rows,
    columns,
    work: 0,
    bindings,
    groups: [sizeOf(rows) / THREADS],
  });
  await searchTiles(job, kernelOf('nearest-doubted', flags), meetings, findings, doubts);
}

async function searchListed(
  job: Job,
  { centres, l1 }: Scene,
  chunk: Span,
  findings: Findings,
  { words, longest }: Candidates,
): Promise<void> {
  const lists = job.upload(words);
  const workPerRow = 4 * chunk.quads * TILE * Math.ceil(longest / TILE);
  for (const rows of rowSpans(job, chunk, workPerRow)) {
    const meeting = { rows, columns: centres[0], work: workPerRow * sizeOf(rows) };
    await searchTiles(job, kernelOf('nearest-listed', { L1: l1 }), [meeting], findings, lists);
  }
  for (const meetings of byRows(pairSpans(job, chunk, centres)))
    await searchDoubted(job, { L1: l1, PRECISE: true }, meetings, findings);
}

async function searchPruned(job: Job, scene: Scene, chunk: Span, { rankings, verdicts }: Findings): Promise<void> {
  for (const meeting of pairSpans(job, chunk, scene.centres, { mostColumns: SHORTLIST })) {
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
