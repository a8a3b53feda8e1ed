// The rough search for the nearest centre, on vectors rounded to bytes. See shaders/codes.wgsl.
import { byRows, type Meeting, pairSpans, quadsOf, sizeOf, streamSpans, TILE } from './chunks.js';
import type { Device } from './device.js';
import { type Job, type Span, THREADS } from './job.js';
import { kernelOf } from './kernels.js';
import { type Findings, searchTiles } from './search.js';

/** The ways to multiply codes. All give the same bits, so a device may take whichever it runs fastest. */
export type Variant = 'plain' | 'f16' | 'packed';

const SCALE_BYTES = 12;

/** A chunk, and room for its codes. */
export interface Coded {
  chunk: Span;
  codes: GPUBuffer;
  scales: GPUBuffer;
}

export function withRoomForCodes(job: Job, chunk: Span, owner?: GPUBuffer[]): Coded {
  const { count, quads } = chunk;
  return {
    chunk,
    codes: job.buffer(16 * quadsOf(quads) * count, owner),
    scales: job.buffer(SCALE_BYTES * count, owner),
  };
}

/** `origin` is a chunk of one vector with low parts. */
export async function encode(job: Job, { chunk, codes, scales }: Coded, origin: GPUBuffer): Promise<void> {
  for (const { span: rows, work } of streamSpans(job, chunk)) {
    const bindings = [rows.buffer, null, origin, codes, scales];
    await job.dispatch({
      kernel: kernelOf('encode'),
      rows,
      columns: rows,
      work,
      bindings,
      groups: [sizeOf(rows) / THREADS],
    });
  }
}

/**
 * The codes choose two centres for each point, and float32 orders them. Where codes are too coarse to tell the
 * centres apart, the precise search takes over. Both gauges of a ranking are right to float32's precision.
 */
export async function searchCoded(
  job: Job,
  variant: Variant,
  points: Coded,
  centres: Coded,
  findings: Findings,
): Promise<void> {
  const { rankings, verdicts } = findings;
  for (const meetings of byRows(pairSpans(job, points.chunk, [centres.chunk]))) {
    const { rows, columns } = meetings[0];
    await compareCodes(job, variant, points, centres, meetings, findings);
    await job.dispatch({
      kernel: kernelOf('review'),
      rows,
      columns,
      work: 0,
      bindings: [rows.buffer, columns.buffer, rankings, verdicts, points.scales, centres.scales],
      groups: [sizeOf(rows) / THREADS],
    });
    await searchTiles(job, kernelOf('nearest-tiled', { PRECISE: true }), meetings, findings, true);
  }
}

export async function compareCodes(
  job: Job,
  variant: Variant,
  points: Coded,
  centres: Coded,
  meetings: Meeting[],
  { rankings }: Findings,
): Promise<void> {
  const kernel = kernelOf(`nearest-coded-${variant}`);
  const bindings = [null, null, rankings, null, points.codes, points.scales, centres.codes, centres.scales];
  for (const meeting of meetings)
    await job.dispatch({ kernel, ...meeting, bindings, groups: [sizeOf(meeting.rows) / TILE] });
}

/** The plain variant comes first. Packed products are a feature of the language, so only compiling shows them. */
export async function variantsOf(device: Device): Promise<Variant[]> {
  const candidates: Variant[] = device.raw.features?.has('shader-f16') ? ['packed', 'f16'] : ['packed'];
  const compiled = await Promise.allSettled(
    candidates.map((variant) => device.wait(device.pipeline(kernelOf(`nearest-coded-${variant}`)))),
  );
  return ['plain', ...candidates.filter((_, at) => compiled[at].status === 'fulfilled')];
}
