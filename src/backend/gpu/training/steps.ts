// Records the trainer's kernels, and holds the centres that they move.
import { gpuFailed } from '../device.js';
import { type Job, type Settings, THREADS } from '../job.js';
import { kernelOf, type ShaderName } from '../kernels.js';
import { type DeviceSample, FULL_SCALE } from './sample.js';

/** Rows of the sample, or centres. */
export interface Range {
  first: number;
  end: number;
}

export interface Step {
  name: ShaderName;
  over: Range;
  /** From binding 3 on. */
  buffers: GPUBuffer[];
  threadsEach?: number;
  /** The vectors that one item reads or writes. */
  vectorsEach?: number;
  mostlyIdle?: boolean;
  mode?: number;
  settings?: Settings;
}

/** Centres, or the halves of cuts: the bindings of move.wgsl. */
export interface Movers {
  count: number;
  positions: GPUBuffer;
  codes: GPUBuffer;
  totals: GPUBuffer;
  stiffness: GPUBuffer;
}

/** The totals of a label, as in tally.wgsl. */
export const TALLY = { weight: 0, cost: 1, loss: 2, size: 3 };

const MOST_GROUPS = 65535;
/** A product that waits for memory counts as this many in a tile. */
const PRODUCT_WORK = 2;
/** And an atomic sum as this many of those. */
const ATOMIC_WORK = 8;
/** Float32 cannot keep centres on a sphere that is larger than this, in fractions. It is then as good as flat. */
const LARGEST_SPHERE = 100;

export class Steps {
  private readonly middle: GPUBuffer;
  private readonly sphereRadius: number;

  constructor(
    readonly job: Job,
    readonly sample: DeviceSample,
    readonly centreCount: number,
    readonly usualDistance: number,
  ) {
    const { blocks, origin, scale, geometry } = sample;
    this.sphereRadius = geometry.sphere * scale < LARGEST_SPHERE ? geometry.sphere * scale : 0;
    const middle = new Float32Array(8 * blocks);
    if (this.sphereRadius > 0) middle.set(origin.map((value) => -value * scale));
    this.middle = job.upload(middle);
  }

  async record(step: Step): Promise<void> {
    const { name, over, buffers, threadsEach = 1, vectorsEach = 1, mostlyIdle, mode } = step;
    const { job, sample, usualDistance, sphereRadius } = this;
    const workEach = PRODUCT_WORK * 8 * sample.blocks * vectorsEach;
    const size = Math.ceil(Math.min(Math.floor((MOST_GROUPS * THREADS) / threadsEach), job.call.workLimit / workEach));
    const whole = {
      buffer: sample.codes,
      quads: sample.blocks,
      first: over.first,
      count: over.end - over.first,
      lows: 0,
      norms: 0,
    };
    for (let start = over.first; start < over.end; start += size) {
      const rows = { ...whole, start, end: Math.min(over.end, start + size) };
      await job.dispatch({
        kernel: kernelOf(name, { L1: sample.geometry.norm === 'l1' }),
        rows,
        columns: { ...rows, count: this.centreCount },
        bindings: [null, null, ...buffers],
        groups: [((rows.end - start) * threadsEach) / THREADS],
        work: (rows.end - start) * workEach,
        mostlyIdle,
        mode,
        settings: { usualDistance, sphereRadius, fixedCount: sample.fixedCount, ...step.settings },
      });
    }
  }

  /** Their positions and codes are arbitrary. */
  takeMovers(count: number): Movers {
    const { job, sample } = this;
    const axes = 8 * sample.blocks;
    const totalBytes = 8 * count * (axes * (sample.geometry.norm === 'l1' ? 2 : 1) + 1);
    if (totalBytes > job.call.device.bindingLimit)
      throw gpuFailed(`${this.centreCount} facilities do not fit one of its buffers; use the backend "cpu"`);
    return {
      count,
      positions: job.buffer(4 * axes * count),
      codes: job.buffer(2 * axes * count),
      totals: job.zeros(totalBytes),
      stiffness: job.zeros(4 * count),
    };
  }

  /** Sums the Weiszfeld terms of the rows whose labels, weights and distances are in `states`. */
  sumTerms(rows: Range, states: GPUBuffer, { codes, totals }: Movers, leastDistance: number): Promise<void> {
    const { sample } = this;
    const atLeastAUnit = (fraction: number): number => Math.max(1 / FULL_SCALE, fraction);
    const least = leastDistance * this.usualDistance;
    return this.record({
      name: 'weiszfeld',
      over: rows,
      buffers: [sample.codes, states, codes, totals],
      threadsEach: 4 * sample.blocks,
      vectorsEach: ATOMIC_WORK,
      settings: { leastDistance: atLeastAUnit(least), leastGap: atLeastAUnit(least / sample.origin.length) },
    });
  }

  move({ count, positions, codes, totals, stiffness }: Movers, settings: Settings): Promise<void> {
    const buffers = [positions, codes, totals, stiffness, this.middle];
    return this.record({ name: 'move', over: { first: 0, end: count }, buffers, threadsEach: THREADS, settings });
  }

  /** Gives the buffer of tally.wgsl's totals, and its bytes. */
  async tally(rows: Range, states: GPUBuffer, labels: number): Promise<[GPUBuffer, number]> {
    const bytes = 8 * TALLY.size * labels;
    const totals = this.job.zeros(bytes);
    await this.record({ name: 'tally', over: rows, buffers: [states, totals] });
    return [totals, bytes];
  }
}
