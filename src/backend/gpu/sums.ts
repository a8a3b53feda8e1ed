// Per-cluster sums. Everything of size n stays on the device.
import type { MedianSums } from '../backend.js';
import { sizeOf, streamSpans } from './chunks.js';
import { type Job, type Span, THREADS } from './job.js';
import { kernelOf } from './kernels.js';
import type { Scene } from './search.js';

export interface Weighing {
  /** Float32 weights, a buffer for each chunk of points. */
  weights: GPUBuffer[];
  /** What the weights were multiplied by. */
  weightScale: number;
  /** Whether weights are Weiszfeld weights already, and no member is an anchor. */
  means: boolean;
  /** The sphere's diameter where costs are arcs, and otherwise Infinity. */
  diameter: number;
  /** Gives rankings with each point's label and first gauge. They are used before the next chunk is asked for. */
  rank(chunk: Span): Promise<GPUBuffer>;
}

// As in clusters.wgsl and headers.wgsl.
const MEMBER_BYTES = 16;
const HEADER = { anchor: 1, cost: 2, weiszfeldWeight: 3, offset: 4, words: 5 };
const ROUNDS = { anchors: 0, bounds: 1 };
const RUN = 32;
const UNIT_EXPONENT = -161;

const headerBytes = ({ count }: Span): number => 4 * HEADER.words * count;
const totalBytes = ({ count, quads }: Span): number => 32 * (quads + 1) * count;

export async function sumClusters(job: Job, scene: Scene, weighing: Weighing): Promise<MedianSums> {
  const { points, centres, dimensions } = scene;
  const members = points.map(({ count }) => job.buffer(MEMBER_BYTES * count));
  const headers = centres.map((chunk) => job.buffer(headerBytes(chunk)));
  const raised = centres.map((chunk) => job.zeros(headerBytes(chunk)));
  const totals = centres.map((chunk) => job.zeros(totalBytes(chunk)));
  const publishHeaders = (): void =>
    centres.forEach((chunk, at) => job.copy(raised[at], headers[at], headerBytes(chunk)));
  /** Each span of the `index`th chunk of points, with each chunk of centres. */
  const meetings = (index: number): { rows: Span; columns: Span; work: number; index: number; at: number }[] =>
    centres.flatMap((columns, at) =>
      streamSpans(job, points[index]).map(({ span, work }) => ({ rows: span, columns, work, index, at })),
    );

  for (const [index, chunk] of points.entries()) {
    const rankings = await weighing.rank(chunk);
    for (const { rows, columns, work, at } of meetings(index)) {
      await job.dispatch({
        kernel: kernelOf('weigh', { L1: scene.l1 }),
        rows,
        columns,
        work: work / rows.quads,
        groups: [sizeOf(rows) / RUN / THREADS],
        bindings: [null, null, members[index], null, raised[at], rankings, weighing.weights[index]],
        mode: Number(weighing.means),
        values: [1 / (weighing.diameter * scene.scale)],
      });
    }
  }
  publishHeaders();
  const everyMeeting = points.flatMap((_, index) => meetings(index));
  for (const mode of weighing.means ? [ROUNDS.bounds] : [ROUNDS.anchors, ROUNDS.bounds]) {
    for (const { rows, columns, work, index, at } of everyMeeting) {
      await job.dispatch({
        kernel: kernelOf('headers'),
        rows,
        columns,
        work: work / rows.quads,
        mode,
        bindings: [null, null, members[index], headers[at], raised[at]],
        groups: [sizeOf(rows) / RUN / THREADS],
      });
    }
    publishHeaders();
  }
  for (const { rows, columns, work, index, at } of everyMeeting) {
    const threads = Math.ceil(sizeOf(rows) / RUN) * (rows.quads + 1);
    await job.dispatch({
      kernel: kernelOf('sum'),
      rows,
      columns,
      work,
      bindings: [rows.buffer, columns.buffer, members[index], headers[at], null, totals[at]],
      groups: [threads / THREADS],
    });
  }
  for (const { count } of points) job.call.run.products.gpu += count * dimensions;

  const count = centres.reduce((total, chunk) => total + chunk.count, 0);
  const result = {
    costs: new Float64Array(count),
    anchors: new Uint32Array(count),
    weiszfeldWeights: new Float64Array(count),
    offsets: new Float64Array(count * dimensions),
  };
  for (const [at, chunk] of centres.entries()) {
    const [headerWords, totalWords] = await job.read(
      [headers[at], headerBytes(chunk)],
      [totals[at], totalBytes(chunk)],
    );
    decode(chunk, new Uint32Array(headerWords), new Uint32Array(totalWords), scene, weighing, result);
  }
  return result;
}

function decode(
  chunk: Span,
  headers: Uint32Array,
  totals: Uint32Array,
  { dimensions, scale }: Scene,
  { weightScale, means }: Weighing,
  result: MedianSums,
): void {
  const total = (at: number): number => (totals[2 * at + 1] | 0) * 2 ** 32 + totals[2 * at];
  // A Weiszfeld weight is a weight over a length, except for means.
  const weiszfeldScale = means ? 1 : 1 / scale;
  for (let column = 0; column < chunk.count; column++) {
    const unit = (field: number): number => 2 ** (headers[column * HEADER.words + field] + UNIT_EXPONENT) / weightScale;
    const cluster = chunk.first + column;
    const start = 4 * (chunk.quads + 1) * column;
    const offsetUnit = unit(HEADER.offset) / (weiszfeldScale * scale);
    result.anchors[cluster] = ~headers[column * HEADER.words + HEADER.anchor];
    result.costs[cluster] = (total(start + 4 * chunk.quads) * unit(HEADER.cost)) / scale;
    result.weiszfeldWeights[cluster] =
      (total(start + 4 * chunk.quads + 1) * unit(HEADER.weiszfeldWeight)) / weiszfeldScale;
    for (let axis = 0; axis < dimensions; axis++)
      result.offsets[cluster * dimensions + axis] = total(start + axis) * offsetUnit;
  }
}
