// One operation's traffic with the device: scratch buffers, dispatches, submits and read-back.
import { UflError } from '../../problem/errors.js';
import type { Run } from '../../problem/run.js';
import { type BufferPool, MAP_READ, USAGE } from './buffers.js';
import { type Device, gpuFailed, type Kernel } from './device.js';

/** What the jobs of one call share. */
export interface Call {
  readonly device: Device;
  readonly pool: BufferPool;
  readonly run: Run;
  /** The most work in one dispatch or submit, in point-centre-coordinate products. */
  readonly workLimit: number;
  readonly counters: { submits: number; bytesUploaded: number; bytesDownloaded: number };
  /** Buffers that live until the call ends. */
  readonly held: GPUBuffer[];
  /** Why nothing more can be done: the first failure, or the end of the call. */
  stopped?: UflError;
}

/** Vectors in one buffer. The fields are those of `Span` in common.wgsl. */
export interface Span {
  buffer: GPUBuffer;
  quads: number;
  first: number;
  count: number;
  start: number;
  end: number;
  lows: number;
  norms: number;
}

export interface Dispatch {
  kernel: Kernel;
  rows: Span;
  columns: Span;
  /** From binding 1 on; null where the kernel has none. */
  bindings: (GPUBuffer | null)[];
  groups: [x: number, y?: number];
  work: number;
  mode?: number;
  values?: [number, number?];
}

export const THREADS = 128;
const PARAMS_WORDS = 64;
const DISPATCHES_PER_SUBMIT = 128;
/** A byte on its way to the device counts as this much work, which bounds the driver's staging memory. */
const WORK_PER_BYTE = 16;

/** Runs `work` as a job, whose scratch buffers return to the pool afterwards. */
export async function withJob<Result>(call: Call, work: (job: Job) => Promise<Result>): Promise<Result> {
  const job = new Job(call);
  try {
    const result = await work(job);
    await job.verify();
    return result;
  } catch (error) {
    if (error instanceof UflError && error.code === 'gpu-failed') call.stopped ??= error;
    // A cancelled job may hold a buffer that failed to allocate.
    else await job.verify().catch((failure) => (call.stopped ??= failure));
    throw error;
  } finally {
    call.pool.give(job.scratch, !call.stopped);
  }
}

export class Job {
  readonly scratch: GPUBuffer[] = [];
  private readonly checks: Promise<GPUError | null>[] = [];
  private readonly commands: ((encoder: GPUCommandEncoder) => void)[] = [];
  private readonly params = new Uint32Array(DISPATCHES_PER_SUBMIT * PARAMS_WORDS);
  private paramsBuffer: GPUBuffer | undefined;
  private dispatches = 0;
  private work = 0;
  private previousSubmit: Promise<unknown> | undefined;

  constructor(readonly call: Call) {}

  /** A buffer with arbitrary contents, which lives as long as its `owner` holds it. */
  buffer(bytes: number, owner = this.scratch, usage = USAGE.storage): GPUBuffer {
    const buffer = this.guard(() => this.call.pool.take(bytes, usage));
    owner.push(buffer);
    return buffer;
  }

  zeros(bytes: number): GPUBuffer {
    const buffer = this.buffer(bytes);
    this.commands.push((encoder) => encoder.clearBuffer(buffer, 0, bytes));
    return buffer;
  }

  upload(data: Float32Array | Uint32Array, owner = this.scratch): GPUBuffer {
    const buffer = this.buffer(data.byteLength, owner);
    this.write(buffer, 0, data);
    return buffer;
  }

  /** Takes effect before every dispatch that is not submitted yet. */
  write(buffer: GPUBuffer, offset: number, data: Float32Array | Uint32Array): void {
    this.guard(({ queue }) => queue.writeBuffer(buffer, offset, data.buffer, data.byteOffset, data.byteLength));
    this.call.counters.bytesUploaded += data.byteLength;
    this.work += WORK_PER_BYTE * data.byteLength;
  }

  async dispatch({ kernel, rows, columns, bindings, groups, work, mode = 0, values = [0] }: Dispatch): Promise<void> {
    const pipeline = await this.call.device.pipeline(kernel);
    await this.pace(work);
    const at = this.dispatches++ * PARAMS_WORDS;
    [rows, columns].forEach(({ first, count, start, end, lows, norms }, side) =>
      this.params.set([first, count, start, end, lows, norms], at + 8 * side),
    );
    this.params.set([rows.quads, mode], at + 16);
    new Float32Array(this.params.buffer).set([values[0], values[1] ?? 0, 1], at + 18);
    this.paramsBuffer ??= this.buffer(this.params.byteLength, this.scratch, USAGE.uniform);
    const entries = [
      { binding: 0, resource: { buffer: this.paramsBuffer, offset: 4 * at, size: 4 * PARAMS_WORDS } },
      ...bindings.flatMap((buffer, index) => (buffer ? [{ binding: index + 1, resource: { buffer } }] : [])),
    ];
    this.commands.push((encoder) => {
      const pass = encoder.beginComputePass();
      pass.setPipeline(pipeline);
      pass.setBindGroup(0, this.call.device.raw.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }));
      pass.dispatchWorkgroups(Math.ceil(groups[0]), Math.ceil(groups[1] ?? 1));
      pass.end();
    });
    this.work += work;
  }

  /** Submits if `nextWork` would overfill the submit. One submit runs while the next is recorded, and no more, so that cancelling is quick. */
  async pace(nextWork = 0): Promise<void> {
    if (this.work > 0 && (this.work + nextWork > this.call.workLimit || this.dispatches === DISPATCHES_PER_SUBMIT)) {
      const previous = this.previousSubmit;
      this.submit();
      this.previousSubmit = this.guard(({ queue }) => queue.onSubmittedWorkDone().catch(() => undefined));
      if (previous) await this.call.device.wait(previous);
    }
    await this.call.run.checkpoint();
  }

  /** The first bytes of each buffer, once everything dispatched has run. */
  async read(...sources: [buffer: GPUBuffer, bytes: number][]): Promise<ArrayBuffer[]> {
    const borrowed: GPUBuffer[] = [];
    try {
      const copies = sources.map(([source, bytes]) => {
        const copy = this.buffer(bytes, borrowed, USAGE.readBack);
        this.commands.push((encoder) => encoder.copyBufferToBuffer(source, 0, copy, 0, bytes));
        this.call.counters.bytesDownloaded += bytes;
        return { copy, bytes };
      });
      this.submit();
      const mapped = this.guard(() => Promise.all(copies.map(({ copy, bytes }) => copy.mapAsync(MAP_READ, 0, bytes))));
      // A failed allocation also fails the mapping, but says more.
      mapped.catch(() => undefined);
      await this.verify();
      await this.call.device.wait(mapped);
      const results = this.guard(() =>
        copies.map(({ copy, bytes }) => {
          const result = copy.getMappedRange(0, bytes).slice(0);
          copy.unmap();
          return result;
        }),
      );
      this.call.pool.give(borrowed, true);
      await this.call.run.checkpoint();
      return results;
    } finally {
      for (const buffer of borrowed) buffer.destroy();
    }
  }

  /** Rejects if the device has objected to anything so far. */
  async verify(): Promise<void> {
    const error = (await this.call.device.wait(Promise.all(this.checks.splice(0)))).find(Boolean);
    if (error) throw gpuFailed(error.message);
  }

  private submit(): void {
    if (this.paramsBuffer && this.dispatches > 0)
      this.write(this.paramsBuffer, 0, this.params.subarray(0, this.dispatches * PARAMS_WORDS));
    this.guard((device) => {
      const encoder = device.createCommandEncoder();
      for (const command of this.commands.splice(0)) command(encoder);
      device.queue.submit([encoder.finish()]);
    });
    this.call.counters.submits++;
    this.dispatches = this.work = 0;
  }

  private guard<Result>(calls: (device: GPUDevice) => Result): Result {
    const { device, stopped = device.loss } = this.call;
    if (stopped) throw stopped;
    return device.guard(this.checks, () => calls(device.raw));
  }
}
