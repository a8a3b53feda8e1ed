// One epoch on the device. All its batches and its cluster statistics are recorded, and one read-back ends it.
import { allItems, type Groups } from '../../../problem/groups.js';
import { rowCount } from '../../../problem/points.js';
import type { Batch, Epoch, ClusterStatistics } from '../../trainer.js';
import { TILE } from '../chunks.js';
import { type Job, type Settings, THREADS } from '../job.js';
import { decodeCuts, piecesThatFit, recordCuts } from './cuts.js';
import { fromPositions, toPositions } from './positions.js';
import { type DeviceSample, FULL_SCALE, ROW_BYTES, totalsIn } from './sample.js';
import { type Movers, type Range, Steps, TALLY } from './steps.js';
import { NONE } from '../../backend.js';

/** As in assign.wgsl and neighbours.wgsl. */
const SHARERS = 8;
const ANYWHERE = 1;
const LONGEST_LIST = 4 * THREADS;

export class DeviceEpoch {
  private readonly steps: Steps;
  private readonly centres: Movers;
  private readonly sent: Float32Array;
  private readonly listLength: number;
  private readonly lists: GPUBuffer;

  constructor(
    private readonly job: Job,
    private readonly sample: DeviceSample,
    private readonly epoch: Epoch,
  ) {
    const count = rowCount(epoch.centres);
    this.steps = new Steps(job, sample, count, Math.max(1 / FULL_SCALE, epoch.usualDistance * sample.scale));
    this.centres = this.steps.takeMovers(count);
    this.sent = toPositions(epoch.centres, sample);
    job.write(this.centres.positions, 0, this.sent);
    this.listLength = Math.min(epoch.neighbours, count, LONGEST_LIST);
    this.lists = job.buffer(4 * count * this.listLength);
  }

  /** Rounds the centres to the grid, and gives each row its first label among them. */
  async begin(): Promise<void> {
    await this.steps.move(this.centres, {});
    const { successors } = this.epoch;
    if (successors) {
      const { lists, listLength } = padded(successors);
      await this.assign({ first: 0, end: this.sample.count }, this.job.upload(lists), { listLength });
    }
  }

  private listNeighbours(): Promise<void> {
    const { centres, lists, listLength } = this;
    this.countProducts(centres.count ** 2);
    return this.steps.record({
      name: 'neighbours',
      over: { first: 0, end: centres.count },
      buffers: [centres.codes, lists],
      threadsEach: THREADS,
      vectorsEach: centres.count,
      settings: { listLength },
    });
  }

  async train(batch: Batch): Promise<void> {
    if (batch.relists) await this.listNeighbours();
    await this.assignBatch(batch, batch.mostDiscount * this.steps.usualDistance);
    await this.move(batch);
  }

  async gatherStatistics(batch: Batch, hasAllPoints: boolean): Promise<ClusterStatistics> {
    const { job, steps, sample, epoch, centres, listLength } = this;
    // The heirs come from the lists, so even a dense batch needs them.
    await this.listNeighbours();
    await this.assignBatch(batch, 0);
    const probes = await this.lookBeyondLists(batch);
    const tally = await steps.tally(batch, sample.states, centres.count);
    const mostPieces = piecesThatFit(steps, epoch.cuts.mostPieces);
    const request = { ...epoch.cuts, mostPieces };
    const ofCuts = mostPieces > 1 ? await recordCuts(steps, batch, centres.codes, request, hasAllPoints) : [];
    await this.move(batch);
    const [positions, lists, lostWeight, tallyBytes, probesBefore, probesAfter, ...cuts] = await job.read(
      [centres.positions, this.sent.byteLength],
      [this.lists, 4 * centres.count * listLength],
      [sample.lostWeight, 8],
      tally,
      ...probes,
      ...ofCuts,
    );

    const tallies = totalsIn(tallyBytes);
    const total = (field: number): number =>
      tallies.reduce((sum, term, at) => (at % TALLY.size === field ? sum + term : sum), 0);
    const wholeWeight = sample.meanWeight * (sample.count - totalsIn(lostWeight)[0]);
    const weight = total(TALLY.weight);
    const toTrue = weight > 0 ? ((wholeWeight / weight) * steps.usualDistance) / sample.scale : 0;
    const ids = allItems(centres.count);
    const neighbours = new Uint32Array(lists);
    const before = sumOfDistances(probesBefore);
    return {
      centres: fromPositions(new Float32Array(positions), this.sent, epoch.centres, sample),
      cost: total(TALLY.cost) * toTrue,
      losses: Float64Array.from(ids, (id) =>
        ids.length > 1 ? tallies[TALLY.size * id + TALLY.loss] * toTrue : Infinity,
      ),
      heirs: ids.map((id) => neighbours[id * listLength + Math.min(1, listLength - 1)]),
      missed: before > 0 ? 1 - sumOfDistances(probesAfter) / before : 0,
      cuts: decodeCuts(cuts, sample, centres.count, mostPieces, toTrue),
    };
  }

  /** Gives the probes' states before and after, to read back. */
  private async lookBeyondLists(rows: Batch): Promise<[GPUBuffer, number][]> {
    const { job, epoch, sample, centres } = this;
    const probes = Math.min(epoch.probes, rows.end - rows.first);
    const snapshot = (): [GPUBuffer, number] => {
      const bytes = ROW_BYTES * Math.max(1, probes);
      const copy = job.buffer(bytes);
      job.copy(sample.states, copy, bytes, ROW_BYTES * rows.first);
      return [copy, bytes];
    };
    const before = snapshot();
    if (!rows.isDense) {
      const lostFrom = epoch.lostFrom * this.steps.usualDistance;
      await this.assign(rows, this.lists, { listLength: centres.count, probes, lostFrom }, ANYWHERE);
    }
    return [before, snapshot()];
  }

  private assignBatch(batch: Batch, mostDiscount: number): Promise<void> {
    const { sample, centres, lists, listLength } = this;
    const settings = { mostDiscount, memory: batch.memory };
    if (!batch.isDense) return this.assign(batch, lists, { ...settings, listLength });
    this.countProducts((batch.end - batch.first) * centres.count);
    return this.steps.record({
      name: 'assign-dense',
      over: batch,
      buffers: [sample.codes, sample.states, centres.codes, centres.stiffness],
      threadsEach: THREADS / TILE,
      vectorsEach: TILE * Math.ceil(centres.count / TILE),
      settings,
    });
  }

  private assign(rows: Range, lists: GPUBuffer, settings: Settings & { listLength: number }, mode = 0): Promise<void> {
    const { sample, centres } = this;
    // Only the device knows how many rows are lost, so this counts the least that it can have done.
    this.countProducts((settings.probes ?? rows.end - rows.first) * settings.listLength);
    return this.steps.record({
      name: 'assign',
      over: rows,
      buffers: [sample.codes, sample.states, centres.codes, lists, centres.stiffness],
      threadsEach: SHARERS,
      vectorsEach: settings.listLength,
      mostlyIdle: mode === ANYWHERE,
      mode,
      settings,
    });
  }

  private async move(rows: Batch): Promise<void> {
    const { leastDistance, memory, inertia } = rows;
    const { steps, sample, centres } = this;
    this.countProducts(rows.end - rows.first);
    await steps.sumTerms(rows, sample.states, centres, leastDistance);
    await steps.move(centres, { memory, inertia: inertia / steps.usualDistance });
  }

  private countProducts(pairs: number): void {
    this.job.call.run.products.gpu += pairs * this.sample.origin.length;
  }
}

function padded({ starts, members }: Groups): { lists: Uint32Array; listLength: number } {
  const labels = starts.length - 1;
  let listLength = 1;
  for (let label = 0; label < labels; label++) listLength = Math.max(listLength, starts[label + 1] - starts[label]);
  const lists = new Uint32Array(labels * listLength).fill(NONE);
  for (let label = 0; label < labels; label++)
    lists.set(members.subarray(starts[label], starts[label + 1]), label * listLength);
  return { lists, listLength };
}

function sumOfDistances(states: ArrayBuffer): number {
  return new Float32Array(states).reduce((sum, value, at) => (at % 4 === 2 ? sum + value : sum), 0);
}
