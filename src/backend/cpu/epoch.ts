// One epoch's centres in the arena, and a call of each training kernel on them.
import { allItems, groupByLabel, type Groups } from '../../problem/groups.js';
import type { Geometry } from '../../problem/metrics.js';
import { rowCount } from '../../problem/points.js';
import type { Centres } from '../backend.js';
import type { Batch, Cuts, Epoch, TrainingSample } from '../trainer.js';
import { Codes, PRODUCT_COST } from './codes.js';
import type { Machine } from './machine.js';

/** The operations that a row costs beside its products, mostly in waiting for memory. Short rows wait less. */
const rowCost = (dimensions: number): number => Math.min(1500, 24 * dimensions);
/** Cuts are found from few rows, so a row may not weigh more than one at this share of the usual distance. */
const LEAST_DISTANCE_IN_CUTS = 0.3;
/** The rows that the kernels score together. */
const LANES = 8;

/** The sample's side of `Training` in assembly/dense/training.ts. All lies in the arena. */
export interface TrainingRows {
  codes: Codes;
  weights: Float32Array;
  labels: Uint32Array;
  distances: Float32Array;
  seconds: Float32Array;
  /** Room for a list of rows. */
  members: Uint32Array;
}

export type Span = Pick<Batch, 'first' | 'end'>;

/** How a row chooses. */
type Rule = Pick<Batch, 'mostDiscount' | 'memory'>;
export const NEAREST: Rule = { mostDiscount: 0, memory: 0 };

type Setting = Pick<TrainingSample, 'grid' | 'fixedCount'> & { geometry: Geometry };

export class CpuEpoch {
  readonly centres: Centres;
  private readonly count: number;
  private readonly codes: Codes;
  private readonly panels: number;
  private readonly address: number;
  private readonly neighbours: Groups;
  /** In the grid's units. */
  private readonly usualDistance: number;
  readonly ceiling: number;

  private constructor(
    private readonly machine: Machine,
    private readonly rows: TrainingRows,
    private readonly epoch: Epoch,
    { grid, geometry, fixedCount }: Setting,
  ) {
    const { arena } = machine;
    this.count = rowCount(epoch.centres);
    this.centres = { ...epoch.centres, data: arena.copy(epoch.centres.data) };
    this.codes = new Codes(machine, this.count, grid, geometry);
    this.panels = this.codes.takePanels();
    this.usualDistance = Math.max(1, epoch.usualDistance * grid.scale);
    this.ceiling = (epoch.ceiling ?? Infinity) * grid.scale;
    const length = Math.min(epoch.neighbours, this.count);
    this.neighbours = {
      starts: arena.copy(allItems(this.count + 1).map((centre) => centre * length)),
      members: arena.take(Uint32Array, this.count * length),
    };
    this.address = arena.record([
      rows.codes.address,
      ...[rows.weights, rows.labels, rows.distances, rows.seconds].map((array) => array.byteOffset),
      arena.rows(this.centres, geometry.norm),
      this.codes.address,
      this.panels,
      arena.take(Float64Array, this.count).fill(0).byteOffset,
      fixedCount,
      new Uint32Array(Float32Array.of(this.ceiling).buffer)[0],
    ]);
  }

  static async begin(machine: Machine, rows: TrainingRows, epoch: Epoch, setting: Setting): Promise<CpuEpoch> {
    const work = new CpuEpoch(machine, rows, epoch, setting);
    await work.codes.encode(work.centres);
    return work;
  }

  private listNeighbours(): Promise<void> {
    const { count, codes, neighbours } = this;
    const length = neighbours.starts[1];
    codes.packInto(this.panels);
    const call = {
      count: Math.ceil(count / LANES),
      itemCost: LANES * (count * this.centres.dimensions * PRODUCT_COST + 200 * length),
      values: [this.address, neighbours.members.byteOffset, length],
      scratchBytes: codes.scratchFor(count),
    };
    return this.machine.pool.runKernel('listNeighbours', call, this.machine.run);
  }

  nearestOther(centre: number): number {
    const { starts, members } = this.neighbours;
    return members[Math.min(starts[centre] + 1, starts[centre + 1] - 1)];
  }

  /** The rows of a span by label. It overwrites the last grouping. */
  group({ first, end }: Span): Groups {
    const groups = groupByLabel(this.rows.labels.subarray(first, end), this.count, this.rows.members);
    const members = groups.members.subarray(0, end - first);
    if (first > 0) for (let i = 0; i < members.length; i++) members[i] += first;
    return { starts: groups.starts, members };
  }

  async assign(batch: Batch, rule: Rule, wantsSeconds = false): Promise<void> {
    if (batch.relists) await this.listNeighbours();
    if (!batch.isDense) return this.assignAmong(this.group(batch).members, this.neighbours, rule, wantsSeconds);
    const members = this.rows.members.subarray(0, batch.end - batch.first);
    for (let i = 0; i < members.length; i++) members[i] = batch.first + i;
    return this.assignAnywhere(members, rule, wantsSeconds);
  }

  assignAnywhere(members: Uint32Array, rule = NEAREST, wantsSeconds = true): Promise<void> {
    this.codes.packInto(this.panels);
    return this.assignAmong(members, undefined, rule, wantsSeconds);
  }

  /** `members` are sorted by label, and `lists` has the choices of each label. */
  assignAmong(members: Uint32Array, lists?: Groups, rule = NEAREST, wantsSeconds = false): Promise<void> {
    const { pool, arena, run } = this.machine;
    const longest = lists ? longestOf(lists) : this.count;
    return arena.scope(() => {
      const listAddresses = [lists?.starts, lists?.members].map((array) => (array ? arena.adopt(array).byteOffset : 0));
      const terms = [rule.mostDiscount * this.usualDistance, Number(rule.memory > 0), Number(wantsSeconds)];
      const call = {
        count: members.length,
        itemCost: rowCost(this.centres.dimensions) + longest * this.centres.dimensions * PRODUCT_COST,
        multiple: 8 * LANES,
        values: [this.address, members.byteOffset, ...listAddresses, longest, ...terms],
        scratchBytes: this.codes.scratchFor(longest, lists ? longest : 0),
      };
      return pool.runKernel('assignRows', call, run);
    });
  }

  move({ starts, members }: Groups, { leastDistance, memory, inertia }: Batch): Promise<void> {
    const { pool, arena, run } = this.machine;
    const { count, usualDistance } = this;
    const { dimensions } = this.centres;
    return arena.scope(() => {
      const clusters = [arena.copy(starts).byteOffset, members.byteOffset];
      const call = {
        count,
        itemCost: (members.length / count) * (rowCost(dimensions) / 2 + 4 * dimensions) + 40 * dimensions,
        values: [
          this.address,
          ...clusters,
          Math.max(1, leastDistance * usualDistance),
          memory,
          inertia / usualDistance,
        ],
        scratchBytes: this.codes.scratchFor(0),
      };
      return pool.runKernel('moveCentres', call, run);
    });
  }

  /** Gains are in the kernels' units. `hasAllPoints` says that the rows stand for no others. */
  async cut({ starts, members }: Groups, isTried: Uint8Array, hasAllPoints: boolean): Promise<Cuts> {
    const { pool, arena, run } = this.machine;
    const { mostPieces, trainingRows, steps, outlierFactor } = this.epoch.cuts;
    const { dimensions } = this.centres;
    const slots = this.count * mostPieces;
    const parents = arena.take(Uint32Array, slots).fill(0);
    const [gains, masses] = [slots, slots].map((length) => arena.take(Float64Array, length).fill(0));
    const centres = arena.take(Float64Array, mostPieces > 1 ? slots * dimensions : 0);
    if (mostPieces > 1) {
      const request = arena.record([
        ...[mostPieces, trainingRows, steps, Number(hasAllPoints)],
        ...[parents, gains, masses, centres].map((array) => array.byteOffset),
        ...[1, 4, 4].map((bytes) => arena.reserve(bytes * this.rows.labels.length)),
        arena.copy(isTried).byteOffset,
      ]);
      const clusters = [arena.copy(starts).byteOffset, members.byteOffset];
      const call = {
        count: this.count,
        itemCost: (members.length / this.count + 8) * Math.log2(mostPieces) * (rowCost(dimensions) + 16 * dimensions),
        values: [this.address, request, ...clusters, LEAST_DISTANCE_IN_CUTS * this.usualDistance, outlierFactor],
        scratchBytes: this.codes.scratchFor(4, 8 * mostPieces) + 16 * mostPieces,
      };
      await pool.runKernel('cutClusters', call, run);
    }
    return {
      mostPieces,
      parents: parents.slice(),
      gains: gains.slice(),
      masses: masses.slice(),
      centres: { data: centres.slice(), dimensions },
    };
  }
}

function longestOf({ starts }: Groups): number {
  let longest = 0;
  for (let label = 1; label < starts.length; label++) longest = Math.max(longest, starts[label] - starts[label - 1]);
  return longest;
}
