// Vectors on the device, cut into chunks that fit one binding and into spans that fit one dispatch.
import type { Geometry } from '../../problem/metrics.js';
import { rowCount } from '../../problem/points.js';
import type { Matrix } from '../../problem/types.js';
import { gpuFailed } from './device.js';
import { type Frame, SLICE } from './frame.js';
import { type Job, type Span, THREADS } from './job.js';

/** The pairs that one dispatch compares. */
export interface Meeting {
  rows: Span;
  columns: Span;
  work: number;
}

export const TILE = 64;
/** Keeps every grid under the limit of 65,535 workgroups a side, and per-row results within one binding. */
const MOST_ROWS = 2 ** 20;
const MOST_QUADS_IN_SPAN = 2 ** 21;
/** llvmpipe silently ends a thread's loops after 65,535 iterations in all. */
const MOST_ITERATIONS = 2 ** 14;

export const quadsOf = (dimensions: number): number => Math.ceil(dimensions / 4);
export const sizeOf = ({ start, end }: Span): number => end - start;
/** The rows that it takes to keep the device busy: 32,768 on hardware. */
export const busyRows = (job: Job): number => Math.max(THREADS, job.call.workLimit / 2 ** 17);

const roundDown = (count: number, unit: number): number => Math.max(unit, count - (count % unit));

/**
 * The most vectors in a chunk. The extra quad makes room for norms, and for the cost and Weiszfeld weight
 * in per-cluster totals.
 */
export function chunkCapacity(job: Job, quads: number, split: boolean): number {
  if (quads > MOST_ITERATIONS)
    throw gpuFailed(`its shaders take at most ${4 * MOST_ITERATIONS} dimensions; use the backend "cpu"`);
  return roundDown(Math.min(MOST_ROWS, job.call.device.bufferLimit / ((split ? 32 : 16) * (quads + 1))), THREADS);
}

/** Chunks for `total` vectors, with arbitrary contents. */
export function allocateChunks(job: Job, total: number, quads: number, split: boolean, owner?: GPUBuffer[]): Span[] {
  const capacity = chunkCapacity(job, quads, split);
  return Array.from({ length: Math.ceil(total / capacity) }, (_, index) => {
    const first = index * capacity;
    const count = Math.min(capacity, total - first);
    const lows = split ? count * quads : 0;
    const norms = lows + count * quads;
    return {
      buffer: job.buffer(16 * (norms + quadsOf(count)), owner),
      quads,
      first,
      count,
      start: 0,
      end: count,
      lows,
      norms,
    };
  });
}

export async function uploadChunks(
  job: Job,
  vectors: Matrix,
  frame: Frame,
  norm: Geometry['norm'],
  owner?: GPUBuffer[],
): Promise<Span[]> {
  const { data, dimensions } = vectors;
  const quads = quadsOf(dimensions);
  const chunks = allocateChunks(job, rowCount(vectors), quads, frame.split, owner);
  const step = Math.min(rowCount(vectors), Math.ceil(SLICE / (4 * quads)));
  const packed = {
    highs: new Float32Array(4 * quads * step),
    lows: new Float32Array(frame.split ? 4 * quads * step : 0),
    norms: new Float32Array(step),
  };
  for (const { buffer, first, count, lows, norms } of chunks) {
    for (let start = 0; start < count; start += step) {
      const size = Math.min(step, count - start);
      pack(
        data.subarray((first + start) * dimensions, (first + start + size) * dimensions),
        frame,
        norm === 'l1',
        packed,
      );
      job.write(buffer, 16 * quads * start, packed.highs.subarray(0, 4 * quads * size));
      if (frame.split) job.write(buffer, 16 * (lows + quads * start), packed.lows.subarray(0, 4 * quads * size));
      job.write(buffer, 16 * norms + 4 * start, packed.norms.subarray(0, size));
      await job.pace();
    }
  }
  return chunks;
}

function pack(
  data: Matrix['data'],
  { origin, scale, split }: Frame,
  l1: boolean,
  { highs, lows, norms }: Record<string, Float32Array>,
): void {
  const dimensions = origin.length;
  const pitch = 4 * quadsOf(dimensions);
  for (let row = 0, from = 0; from < data.length; row++) {
    let gauge = 0;
    for (let axis = 0, to = row * pitch; axis < dimensions; axis++, to++) {
      const value = (data[from++] - origin[axis]) * scale;
      highs[to] = value;
      if (split) lows[to] = value - Math.fround(value);
      gauge += l1 ? Math.abs(value) : value * value;
    }
    norms[row] = l1 ? gauge : Math.sqrt(gauge);
  }
}

function cut(chunk: Span, size: number): Span[] {
  return Array.from({ length: Math.ceil(chunk.count / size) }, (_, index) => ({
    ...chunk,
    start: index * size,
    end: Math.min(chunk.count, (index + 1) * size),
  }));
}

/** Cuts a chunk so that no span exceeds the work limit. */
export function rowSpans(job: Job, chunk: Span, workPerRow: number, mostRows = MOST_ROWS): Span[] {
  return cut(chunk, roundDown(Math.min(mostRows, job.call.workLimit / workPerRow), THREADS));
}

/** Spans for kernels that touch each quad once, at the pace of memory rather than of arithmetic. */
export function streamSpans(job: Job, chunk: Span): { span: Span; work: number }[] {
  const workPerRow = 64 * (chunk.quads + 1);
  return rowSpans(job, chunk, workPerRow, MOST_QUADS_IN_SPAN / chunk.quads).map((span) => ({
    span,
    work: sizeOf(span) * workPerRow,
  }));
}

/**
 * Cuts all pairs of rows and columns into dispatches of bounded work. A span of rows meets all columns, in their order,
 * before the next begins.
 */
export function pairSpans(
  job: Job,
  chunk: Span,
  columnChunks: Span[],
  { mostRows = Infinity, mostColumns = Infinity, mostPairs = Infinity } = {},
): Meeting[] {
  const workPerPair = 4 * chunk.quads;
  const height = Math.min(chunk.count, busyRows(job));
  const width = roundDown(
    Math.min(mostColumns, (TILE * MOST_ITERATIONS) / chunk.quads, job.call.workLimit / (height * workPerPair)),
    TILE,
  );
  const columnSpans = columnChunks.flatMap((columnChunk) => cut(columnChunk, width));
  const padded = (columns: Span): number => TILE * Math.ceil(sizeOf(columns) / TILE);
  const widest = padded(columnSpans[0]);
  return rowSpans(job, chunk, widest * workPerPair, Math.min(mostRows, mostPairs / widest)).flatMap((rows) =>
    columnSpans.map((columns) => ({ rows, columns, work: sizeOf(rows) * padded(columns) * workPerPair })),
  );
}

/** The meetings of each span of rows. */
export function byRows(meetings: Meeting[]): Meeting[][] {
  const groups: Meeting[][] = [];
  for (const meeting of meetings) {
    if (groups.at(-1)?.[0].rows !== meeting.rows) groups.push([]);
    groups.at(-1)!.push(meeting);
  }
  return groups;
}
