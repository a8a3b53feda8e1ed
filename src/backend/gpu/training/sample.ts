// The trainer's sample on the device, and the frame in which it lies. See shaders/training/sample.wgsl.
import { sumOf } from '../../../problem/groups.js';
import type { Geometry } from '../../../problem/metrics.js';
import type { TrainingSample } from '../../trainer.js';
import { streamSpans } from '../chunks.js';
import type { Device } from '../device.js';
import { type Job, THREADS } from '../job.js';
import { kernelOf } from '../kernels.js';
import type { Scene } from '../search.js';

/** The grid's units in a fraction of 1. */
export const FULL_SCALE = 32767;
/** The sizes of `Row`, and of `Member` in cuts.wgsl. */
export const ROW_BYTES = 16;
export const MEMBER_BYTES = 24;
const FIXED_POINT_UNIT = 2 ** 22;

const blocksOf = (dimensions: number): number => Math.ceil(dimensions / 8);

/** Each of a sample's arrays must fit one binding. A little is spared, as a sample's size is partly chance. */
export function mostSampleRows({ bindingLimit }: Device, dimensions: number): number {
  return Math.floor((0.97 * bindingLimit) / Math.max(MEMBER_BYTES, 16 * blocksOf(dimensions)));
}

export interface DeviceSample {
  count: number;
  blocks: number;
  geometry: Geometry;
  origin: Float64Array;
  /** Fractions for each unit of length. */
  scale: number;
  fixedCount: number;
  /** The shaders' weights are true ones over this. */
  meanWeight: number;
  codes: GPUBuffer;
  states: GPUBuffer;
  /** A total: the weight of the rows beyond the grid. */
  lostWeight: GPUBuffer;
}

/** The scene's one centre is the grid's origin. The sample's buffers go to `owner`. */
export async function enrol(
  job: Job,
  scene: Scene,
  { rows, weights, labels, grid, fixedCount }: TrainingSample,
  geometry: Geometry,
  owner: GPUBuffer[],
): Promise<DeviceSample> {
  const count = rows.length;
  const blocks = blocksOf(scene.dimensions);
  const meanWeight = sumOf(weights) / count;
  const entries = new Uint32Array(3 * count);
  const shares = new Float32Array(entries.buffer);
  for (let row = 0; row < count; row++) {
    entries[3 * row] = rows[row];
    shares[3 * row + 1] = weights[row] / meanWeight;
    if (labels) entries[3 * row + 2] = labels[row];
  }
  const [codes, states, lostWeight] = [16 * blocks * count, ROW_BYTES * count, 8].map((bytes) =>
    job.buffer(bytes, owner),
  );
  job.clear(lostWeight, 8);
  const scale = grid.scale / FULL_SCALE;
  const [origin] = scene.centres;
  const bindings = [origin.buffer, job.upload(entries), codes, states, lostWeight];
  for (const chunk of scene.points) {
    for (const { span, work } of streamSpans(job, { ...origin, count })) {
      await job.dispatch({
        kernel: kernelOf('enrol', { L1: scene.l1 }),
        rows: chunk,
        columns: span,
        work: work / scene.points.length,
        values: [scale / scene.scale],
        bindings: [chunk.buffer, ...bindings],
        groups: [(span.end - span.start) / THREADS],
      });
    }
  }
  await job.flush();
  return { count, blocks, geometry, origin: grid.origin, scale, fixedCount, meanWeight, codes, states, lostWeight };
}

/** The values of totals that were read back. */
export function totalsIn(bytes: ArrayBuffer): Float64Array {
  const words = new Uint32Array(bytes);
  const totals = new Float64Array(words.length / 2);
  for (let at = 0; at < totals.length; at++)
    totals[at] = ((words[2 * at + 1] | 0) * 2 ** 32 + words[2 * at]) / FIXED_POINT_UNIT;
  return totals;
}
