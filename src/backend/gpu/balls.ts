// Nets and covers. The device finds the pairs that may lie within the radius, and float64 decides the few that are too
// close to call.
import { type Geometry, lengthBetween } from '../../problem/metrics.js';
import type { Matrix } from '../../problem/types.js';
import { type Balls, NONE } from '../backend.js';
import {
  allocateChunks,
  busyRows,
  chunkCapacity,
  pairSpans,
  quadsOf,
  sizeOf,
  streamSpans,
  TILE,
  uploadChunks,
} from './chunks.js';
import { EXTENT, type Frame, frameOf } from './frame.js';
import { type Call, type Job, type Span, THREADS, withJob } from './job.js';
import { kernelOf } from './kernels.js';

/** As in within.wgsl. */
const MODES = { first: 0, all: 1 };
const GATHER = kernelOf('gather');

/** A net looks at this many candidates at a time, and compares a batch of those still uncovered with each other. */
const WINDOW = 2 ** 16;
const FIRST_BATCH = 512;
const LARGEST_BATCH = 2048;

export async function withBalls<Result>(
  call: Call,
  items: Matrix,
  norm: Geometry['norm'],
  use: (balls: Balls) => Promise<Result>,
): Promise<Result> {
  const frame = await frameOf(items, call.run);
  return withJob(call, async (job) => {
    const chunks = await uploadChunks(job, items, frame, norm);
    await job.verify();
    return use(new GpuBalls(call, items, norm, frame, chunks));
  });
}

class GpuBalls implements Balls {
  private readonly quads: number;

  constructor(
    private readonly call: Call,
    private readonly items: Matrix,
    private readonly norm: Geometry['norm'],
    private readonly frame: Frame,
    private readonly chunks: Span[],
  ) {
    this.quads = quadsOf(items.dimensions);
  }

  async net(candidates: Uint32Array, radius: number): Promise<Uint32Array> {
    const taken = new Uint32Array(candidates.length);
    let count = 0;
    for (let start = 0; start < candidates.length; start += WINDOW) {
      let open = await this.uncovered(candidates.subarray(start, start + WINDOW), taken.subarray(0, count), radius);
      for (let batch = FIRST_BATCH; open.length > 0; batch = LARGEST_BATCH) {
        const { chosen, seen } = await withJob(this.call, (job) => this.netOfFirst(job, open, batch, radius));
        taken.set(chosen, count);
        count += chosen.length;
        open = await this.uncovered(open.subarray(seen), chosen, radius);
      }
    }
    return taken.slice(0, count);
  }

  async cover(items: Uint32Array, centres: Uint32Array, radius: number): Promise<Uint32Array> {
    const positions = new Uint32Array(items.length).fill(NONE);
    if (items.length === 0 || centres.length === 0) return positions;
    await withJob(this.call, async (job) => {
      const columns = await this.gather(job, centres);
      for (const chunk of await this.gather(job, items)) {
        const found = await this.compare(job, chunk, columns, radius, MODES.first, chunk.count);
        for (let row = 0; row < chunk.count; row++) {
          if (found[row] === 0) continue;
          let position = ~found[row] >>> 1;
          if (~found[row] & 1) {
            while (position < centres.length && !this.within(items[chunk.first + row], centres[position], radius))
              position++;
            await this.call.run.checkpoint();
          }
          if (position < centres.length) positions[chunk.first + row] = position;
        }
      }
    });
    return positions;
  }

  private async uncovered(items: Uint32Array, centres: Uint32Array, radius: number): Promise<Uint32Array> {
    const positions = await this.cover(items, centres, radius);
    return items.filter((_, at) => positions[at] === NONE);
  }

  /** The greedy net of the first candidates: `most` of them, or as many as one chunk holds. */
  private async netOfFirst(
    job: Job,
    candidates: Uint32Array,
    most: number,
    radius: number,
  ): Promise<{ chosen: Uint32Array; seen: number }> {
    const batch = candidates.subarray(0, Math.min(most, chunkCapacity(job, this.quads, this.frame.split)));
    const [chunk] = await this.gather(job, batch);
    const pitch = Math.ceil(batch.length / 32);
    const neighbours = await this.compare(job, chunk, [chunk], radius, MODES.all, pitch * batch.length);
    const takenBits = new Uint32Array(pitch);
    const chosen = batch.filter((item, row) => {
      for (let word = 0; word <= row >> 5; word++) {
        for (let bits = neighbours[row * pitch + word] & takenBits[word]; bits !== 0; bits &= bits - 1) {
          if (this.within(item, batch[32 * word + 31 - Math.clz32(bits & -bits)], radius)) return false;
        }
      }
      takenBits[row >> 5] |= 1 << row;
      return true;
    });
    return { chosen, seen: batch.length };
  }

  private within(a: number, b: number, radius: number): boolean {
    this.call.run.products.cpu += this.items.dimensions;
    return lengthBetween(this.norm, this.items, a, this.items, b) <= radius;
  }

  private async gather(job: Job, indices: Uint32Array): Promise<Span[]> {
    const targets = allocateChunks(job, indices.length, this.quads, this.frame.split);
    for (const target of targets) {
      const chosen = job.upload(indices.slice(target.first, target.first + target.count));
      for (const rows of this.chunks) {
        for (const { span: columns, work } of streamSpans(job, target)) {
          const groups = (sizeOf(columns) * this.quads) / THREADS;
          await job.dispatch({
            kernel: GATHER,
            rows,
            columns,
            work,
            bindings: [rows.buffer, null, chosen, target.buffer],
            groups: [groups],
          });
        }
      }
    }
    return targets;
  }

  /** Runs within.wgsl and gives the first `words` words of its result. */
  private async compare(
    job: Job,
    chunk: Span,
    columnChunks: Span[],
    radius: number,
    mode: number,
    words: number,
  ): Promise<Uint32Array> {
    const { precise, values } = this.limitsFor(radius);
    const kernel = kernelOf('within', { L1: this.norm === 'l1', PRECISE: precise });
    const found = job.zeros(4 * words);
    for (const { rows, columns, work } of pairSpans(job, chunk, columnChunks)) {
      const bindings = [rows.buffer, columns.buffer, found];
      const sharers = Math.min(sizeOf(columns) / TILE, busyRows(job) / sizeOf(rows));
      await job.dispatch({
        kernel,
        rows,
        columns,
        work,
        mode,
        values,
        bindings,
        groups: [sizeOf(rows) / TILE, sharers],
      });
      this.call.run.products.gpu +=
        (sizeOf(rows) * sizeOf(columns) * this.items.dimensions) / (mode === MODES.all ? 2 : 1);
    }
    return new Uint32Array((await job.read([found, 4 * words]))[0]);
  }

  /** The gauges up to which a pair is surely, and possibly, within the radius. The errors are those of ranking.wgsl. */
  private limitsFor(radius: number): { precise: boolean; values: [number, number] } {
    const power = this.norm === 'l1' ? 1 : 2;
    const scaled = Math.min(2 ** 60, radius * this.frame.scale);
    const largestNorm = this.frame.split ? EXTENT * this.items.dimensions ** (1 / power) : 0;
    const precise = 2 ** -22 * largestNorm > 2 ** -14 * scaled;
    const error = (4 * this.quads + 16) * 2 ** -23 * scaled + (precise ? 2 ** -43 : 2 ** -22) * largestNorm + 2 ** -54;
    return { precise, values: [scaled > error ? (scaled - error) ** power : -1, (scaled + error) ** power] };
  }
}
