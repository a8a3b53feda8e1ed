// The search for the nearest centre in which vectors rounded to bytes rule out all but a few. See shaders/codes.wgsl.
import { type Meeting, pairSpans, quadsOf, sizeOf, streamSpans, TILE } from './chunks.js';
import type { Device } from './device.js';
import { type Job, type Span, THREADS } from './job.js';
import { kernelOf } from './kernels.js';
import type { Findings } from './search.js';

/** The ways to multiply codes. All give the same dot products, so a device may take whichever it runs fastest. */
export type Variant = 'plain' | 'f16' | 'packed';

export interface Coding {
  variant: Variant;
  /** A chunk of one vector, with low parts, in the middle of the points. */
  origin: GPUBuffer;
}

/** As in codes.wgsl. */
const SCALE_BYTES = 12;
const PICK_BYTES_PER_ROW = 8 * 24;
const MOST_ROWS = 2 ** 16;

interface Codes {
  codes: GPUBuffer;
  scales: GPUBuffer;
}

/** Whether codes save work. With few centres or axes, measuring the picks would cost as much as the search. */
export function suitsCodes(centres: Span[]): boolean {
  const [{ count, quads }] = centres;
  return centres.length === 1 && count > TILE && quads >= 8 && quads <= 2048;
}

export class CodedSearch {
  private constructor(
    private readonly job: Job,
    private readonly variant: Variant,
    readonly meetings: Meeting[],
    private readonly points: Codes,
    private readonly centres: Codes,
    private readonly picks: GPUBuffer,
  ) {}

  static async begin(job: Job, { variant, origin }: Coding, points: Span, centres: Span): Promise<CodedSearch> {
    const mostRows = Math.min(MOST_ROWS, job.call.device.bufferLimit / PICK_BYTES_PER_ROW);
    const meetings = pairSpans(job, points, [centres], { mostRows });
    const picks = job.buffer(PICK_BYTES_PER_ROW * TILE * Math.ceil(sizeOf(meetings[0].rows) / TILE));
    return new CodedSearch(
      job,
      variant,
      meetings,
      await encode(job, points, origin),
      await encode(job, centres, origin),
      picks,
    );
  }

  /** For one span of rows. Only the first label and gauge of a ranking mean anything, and only if it is not doubted. */
  async search(meetings: Meeting[], { rankings, verdicts }: Findings): Promise<void> {
    const [{ rows, columns }] = meetings;
    await this.pick(meetings);
    await this.job.dispatch({
      kernel: kernelOf('review'),
      rows,
      columns,
      work: 0,
      bindings: [rows.buffer, columns.buffer, rankings, verdicts, this.picks, this.points.scales],
      groups: [sizeOf(rows) / THREADS],
    });
  }

  async pick(meetings: Meeting[], variant = this.variant): Promise<void> {
    const { job, picks, points, centres } = this;
    const kernel = kernelOf(`nearest-coded-${variant}`);
    const bindings = [null, null, picks, points.codes, points.scales, centres.codes, centres.scales];
    for (const meeting of meetings)
      await job.dispatch({ kernel, ...meeting, bindings, groups: [sizeOf(meeting.rows) / TILE] });
  }
}

async function encode(job: Job, chunk: Span, origin: GPUBuffer): Promise<Codes> {
  const codes = job.buffer(16 * quadsOf(chunk.quads) * chunk.count);
  const scales = job.buffer(SCALE_BYTES * chunk.count);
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
  return { codes, scales };
}

/** The plain variant comes first. Packed products are a feature of the language, so only compiling shows them. */
export async function variantsOf(device: Device): Promise<Variant[]> {
  const candidates: Variant[] = device.raw.features?.has('shader-f16') ? ['packed', 'f16'] : ['packed'];
  const compiled = await Promise.allSettled(
    candidates.map((variant) => device.wait(device.pipeline(kernelOf(`nearest-coded-${variant}`)))),
  );
  return ['plain', ...candidates.filter((_, at) => compiled[at].status === 'fulfilled')];
}
