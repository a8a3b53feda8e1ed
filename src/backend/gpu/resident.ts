// The operations on a cloud that stays on the device.
import { selectRows } from '../../problem/points.js';
import type { Assignment, Matrix } from '../../problem/types.js';
import {
  type Centres,
  type Cloud,
  type Host,
  type LinearMap,
  type MedianSums,
  type NearestRequest,
  type NearestTwo,
  NONE,
  type Resident,
} from '../backend.js';
import type { Trainer, TrainingSample } from '../trainer.js';
import { uploadChunks } from './chunks.js';
import { suitsCodes } from './codes.js';
import { EXTENT, FARTHEST, type Frame, reachOf, scaleFor } from './frame.js';
import { type Call, type Job, type Span, withJob } from './job.js';
import { denseKernels } from './kernels.js';
import { listNearest } from './nearest-few.js';
import { project } from './project.js';
import { findingsFor, measure, RANKING_BYTES, type Scene, search, VERDICT } from './search.js';
import { sumClusters } from './sums.js';
import { enrol, mostSampleRows } from './training/sample.js';
import { GpuTrainer } from './training/trainer.js';
import { uploadCloud } from './upload.js';

/** Scaled weights lie in this range, so that costs and Weiszfeld weights stay within float32's. */
const HEAVIEST = 2 ** 30;
const LIGHTEST = 2 ** -60;

export async function attach(call: Call, cloud: Cloud, host: Host): Promise<Resident> {
  const { frame, chunks } = await withJob(call, (job) => {
    if (cloud.grid) job.prepare(...denseKernels(cloud.geometry.norm === 'l1'));
    return uploadCloud(job, cloud, host);
  });
  return new GpuResident(call, cloud, host, frame, chunks);
}

export class GpuResident implements Resident {
  private uploadedWeights: { weights: GPUBuffer[]; weightScale: number } | undefined;

  constructor(
    private readonly call: Call,
    private readonly cloud: Cloud,
    private readonly host: Host,
    private readonly frame: Frame,
    private readonly chunks: Span[],
  ) {}

  project(map: LinearMap, target: Float32Array): Promise<void> {
    return this.withScene(asRow(map.origin), (job, scene) => project(job, scene, map, target));
  }

  async nearest(centres: Centres, { accuracy, hints }: NearestRequest): Promise<Assignment> {
    if (accuracy !== 'exact') return (await this.rank(centres, 1, accuracy === 'close' ? undefined : hints))[0];
    const labels = new Uint32Array(this.cloud.weights.length);
    await this.withScene(centres, async (job, scene) => {
      const findings = findingsFor(job, scene.points[0].count);
      const verdicts = ownBuffers(job, scene, findings.verdicts, 4);
      for (const [at, chunk] of scene.points.entries())
        await search(job, scene, chunk, 0, { ...findings, verdicts: verdicts[at][0] });
      (await job.read(...verdicts)).forEach((bytes, at) => labels.set(new Uint32Array(bytes), scene.points[at].first));
    });
    return this.host.settle(this.cloud, centres, labels, takeDoubts(labels));
  }

  async nearestFew(centres: Centres, width: number): Promise<Assignment> {
    const { lists, settled } = await this.withScene(centres, (job, scene) => listNearest(job, scene, width));
    return this.host.settleFew(this.cloud, centres, lists, settled);
  }

  async nearestTwo(centres: Centres): Promise<NearestTwo> {
    const [first, second] = await this.rank(centres, 2);
    return { ...first, secondLabels: second.labels, secondDistances: second.distances };
  }

  medianSums(centres: Centres, hints?: Uint32Array): Promise<MedianSums> {
    const { arcs, sphere } = this.cloud.geometry;
    return this.withScene(centres, (job, scene) => {
      const findings = findingsFor(job, scene.points[0].count);
      const rank = (chunk: Span): Promise<GPUBuffer> =>
        search(job, scene, chunk, 1, findings, hints).then(() => findings.rankings);
      this.uploadedWeights ??= this.uploadWeights(job);
      return sumClusters(job, scene, {
        ...this.uploadedWeights,
        means: false,
        diameter: arcs ? 2 * sphere : Infinity,
        rank,
      });
    });
  }

  /**
   * Sums offsets from each cluster's strongest member, which keeps the digits of a tight cluster far from the origin.
   */
  async weightedMeans(labels: Uint32Array, weiszfeldWeights: Float64Array, count: number): Promise<Centres> {
    const strongest = new Uint32Array(count);
    const greatest = new Float64Array(count);
    labels.forEach((label, point) => {
      if (label === NONE || weiszfeldWeights[point] <= greatest[label]) return;
      greatest[label] = weiszfeldWeights[point];
      strongest[label] = point;
    });
    const means = selectRows(this.cloud.points, strongest);
    const sums = await this.withScene(means, (job, scene) => {
      const weights = scene.points.map(({ first, count: size }) => {
        const shares = new Float32Array(size);
        for (let row = 0; row < size; row++)
          shares[row] = weiszfeldWeights[first + row] / greatest[labels[first + row]] || 0;
        return job.upload(shares);
      });
      const rank = async (chunk: Span): Promise<GPUBuffer> => {
        const words = new Uint32Array((RANKING_BYTES / 4) * chunk.count);
        for (let row = 0; row < chunk.count; row++) words[4 * row] = labels[chunk.first + row];
        const rankings = job.upload(words);
        await measure(job, scene, chunk, 1, rankings);
        return rankings;
      };
      return sumClusters(job, scene, { weights, weightScale: 1, means: true, diameter: Infinity, rank });
    });
    const { data, dimensions } = means;
    sums.weiszfeldWeights.forEach((weiszfeldWeight, cluster) => {
      for (let at = cluster * dimensions; at < (cluster + 1) * dimensions; at++)
        data[at] = weiszfeldWeight > 0 ? data[at] + sums.offsets[at] / weiszfeldWeight : 0;
    });
    return means;
  }

  get mostTrainingRows(): number {
    return mostSampleRows(this.call.device, this.cloud.points.dimensions);
  }

  async withTrainer<Result>(sample: TrainingSample, use: (trainer: Trainer) => Promise<Result>): Promise<Result> {
    const { call, cloud } = this;
    const buffers: GPUBuffer[] = [];
    try {
      const enrolled = await this.withScene(asRow(sample.grid.origin), (job, scene) =>
        enrol(job, scene, sample, cloud.geometry, buffers),
      );
      return await use(new GpuTrainer(call, enrolled, cloud.weights.length));
    } finally {
      call.pool.give(buffers, !call.stopped);
    }
  }

  /** The nearest centres, and with a `depth` of 2 also the second nearest. */
  private rank(centres: Centres, depth: number, hints?: Uint32Array): Promise<Assignment[]> {
    const { length } = this.cloud.weights;
    const ranks = Array.from({ length: depth }, () => ({
      labels: new Uint32Array(length),
      distances: new Float64Array(length),
    }));
    return this.withScene(centres, async (job, scene) => {
      const findings = findingsFor(job, scene.points[0].count);
      const rankings = ownBuffers(job, scene, findings.rankings, RANKING_BYTES);
      for (const [at, chunk] of scene.points.entries())
        await search(job, scene, chunk, depth, { ...findings, rankings: rankings[at][0] }, hints);
      (await job.read(...rankings)).forEach((bytes, at) => decodeRankings(bytes, scene.points[at], scene, ranks));
      return ranks;
    });
  }

  private uploadWeights(job: Job): { weights: GPUBuffer[]; weightScale: number } {
    const all = this.cloud.weights;
    const weightScale = scaleFor(
      all.reduce((a, b) => Math.max(a, b), 0),
      HEAVIEST,
    );
    const weights = this.chunks.map(({ first, count }) => {
      const scaled = new Float32Array(count);
      for (let row = 0; row < count; row++)
        scaled[row] = all[first + row] && Math.max(LIGHTEST, all[first + row] * weightScale);
      return job.upload(scaled, this.call.held);
    });
    return { weights, weightScale };
  }

  private withScene<Result>(centres: Matrix, work: (job: Job, scene: Scene) => Promise<Result>): Promise<Result> {
    const { norm } = this.cloud.geometry;
    return withJob(this.call, async (job) => {
      let { frame, chunks: points } = this;
      const reach = await reachOf(centres, frame.origin, this.call.run);
      // Centres far further out than any point would overflow. Only then are the points sent again, on a smaller scale.
      if (reach * frame.scale > FARTHEST) {
        frame = { ...frame, scale: scaleFor(reach, EXTENT) };
        points = await uploadChunks(job, this.cloud.points, frame, norm);
      }
      const uploaded = await uploadChunks(job, centres, { ...frame, split: true }, norm);
      const { grid } = this.cloud;
      const { data } = this.cloud.points;
      const coding = grid &&
        norm === 'l2' &&
        suitsCodes(uploaded) && {
          variant: await this.call.variantFor(data.length * uploaded[0].count),
          origin: (await uploadChunks(job, asRow(grid.origin), { ...frame, split: true }, norm))[0].buffer,
        };
      return work(job, {
        coding: coding || undefined,
        points,
        centres: uploaded,
        dimensions: centres.dimensions,
        l1: norm === 'l1',
        scale: frame.scale,
      });
    });
  }
}

const asRow = (data: Float64Array): Matrix => ({ data, dimensions: data.length });

/** A buffer for each chunk, with the bytes in use, so that all can be read back at once. */
function ownBuffers(job: Job, { points }: Scene, first: GPUBuffer, bytesPerRow: number): [GPUBuffer, number][] {
  return points.map(({ count }, at) => [at === 0 ? first : job.buffer(bytesPerRow * count), bytesPerRow * count]);
}

/** Turns verdicts into labels, and gives the points whose label float64 might overturn. */
function takeDoubts(verdicts: Uint32Array): Uint32Array {
  const doubtful: number[] = [];
  for (let point = 0; point < verdicts.length; point++) {
    if (verdicts[point] >>> VERDICT.settledShift === 0) doubtful.push(point);
    verdicts[point] &= VERDICT.labelMask;
  }
  return Uint32Array.from(doubtful);
}

function decodeRankings(bytes: ArrayBuffer, { first, count }: Span, { l1, scale }: Scene, ranks: Assignment[]): void {
  const words = new Uint32Array(bytes);
  const gauges = new Float32Array(bytes);
  ranks.forEach(({ labels, distances }, rank) => {
    for (let row = 0; row < count; row++) {
      // Measuring may reverse a near tie.
      const at = 4 * row + (ranks.length === 2 && gauges[4 * row + 3] < gauges[4 * row + 2] ? 1 - rank : rank);
      labels[first + row] = words[at];
      distances[first + row] =
        words[at] === NONE ? Infinity : (l1 ? gauges[at + 2] : Math.sqrt(gauges[at + 2])) / scale;
    }
  });
}
