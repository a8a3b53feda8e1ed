// A cloud in the arena, and the bulk operations on it.
import { byRank, groupByLabel } from '../../problem/groups.js';
import { chordShare, costOf } from '../../problem/metrics.js';
import { rowCount, selectRows } from '../../problem/points.js';
import type { Assignment, Matrix } from '../../problem/types.js';
import {
  type Centres,
  type Cloud,
  type Grid,
  type LinearMap,
  type MedianSums,
  type NearestTwo,
  NONE,
  type Resident,
} from '../backend.js';
import type { Machine } from './machine.js';
import { findNearest, type NearestQuery } from './nearest.js';
import { projectRows } from './project.js';
import { depthFor, plantTree, type Tree } from './tree.js';
import type { Projection } from '../projection.js';
import type { Trainer, TrainingSample } from '../trainer.js';
import { inArenaBlocks } from './blocks.js';
import { scanNearest, type ScanQuery } from './scan.js';
import { CpuTrainer } from './trainer.js';

export class CpuResident implements Resident {
  readonly points: Matrix;
  projection?: Projection;
  /** A cloud with a grid needs no tree, and its points may stay outside the arena. */
  private readonly index: { grid: Grid } | { tree: Tree };

  constructor(
    private readonly machine: Machine,
    private readonly cloud: Cloud,
  ) {
    const { points, grid, geometry } = cloud;
    this.points = grid ? points : { ...points, data: machine.arena.adopt(points.data) };
    this.index = grid ? { grid } : { tree: plantTree(machine, this.points, geometry.norm, depthFor(points)) };
  }

  /** The radius of a ball around all points, if it is known. */
  async radius(): Promise<number> {
    return 'tree' in this.index ? this.index.tree.fit() : Infinity;
  }

  withTrainer<Result>(sample: TrainingSample, use: (trainer: Trainer) => Promise<Result>): Promise<Result> {
    const { machine, cloud, points } = this;
    return machine.arena.scope(async () => use(await CpuTrainer.open(machine, { ...cloud, points }, sample)));
  }

  project(map: LinearMap, target: Float32Array): Promise<void> {
    return projectRows(this.machine, this.points, map, target);
  }

  nearest(centres: Centres, query: NearestQuery): Promise<Assignment> {
    return this.machine.arena.scope(async () => {
      const { labels, distances } = await this.find(centres, query);
      query.spare?.labels.set(labels);
      query.spare?.distances.set(distances);
      return query.spare ?? { labels: labels.slice(), distances: distances.slice() };
    });
  }

  nearestFew(centres: Centres, width: number, known?: Omit<ScanQuery, 'width'>): Promise<Assignment> {
    const { machine, cloud } = this;
    return machine.arena.scope(async () => {
      const { labels, distances } = await scanNearest(machine, cloud, cloud.grid!, centres, { ...known, width });
      return { labels: labels.slice(), distances: distances.slice() };
    });
  }

  async nearestTwo(centres: Centres): Promise<NearestTwo> {
    if (this.cloud.grid) {
      const [first, second] = byRank(await this.nearestFew(centres, 2), 2);
      return { ...first, secondLabels: second.labels, secondDistances: second.distances };
    }
    const first = await this.nearest(centres, { accuracy: 'exact' });
    const second = await this.nearest(centres, { accuracy: 'close', excluded: first.labels });
    return { ...first, secondLabels: second.labels, secondDistances: second.distances };
  }

  medianSums(centres: Centres, hints?: Uint32Array): Promise<MedianSums> {
    const count = rowCount(centres);
    return this.machine.arena.scope(async () => {
      const { labels, distances } = await this.find(centres, {
        accuracy: hints ? 'hinted' : 'close',
        hints,
      });
      hints?.set(labels);
      const costs = turnIntoWeiszfeldWeights(this.cloud, labels, distances, count);
      const { anchors, weiszfeldWeights } = findAnchors(labels, distances, count);
      for (const anchor of anchors) if (anchor !== NONE) distances[anchor] = 0;
      return { costs, anchors, weiszfeldWeights, offsets: (await this.sumOffsets(labels, distances, centres)).slice() };
    });
  }

  weightedMeans(labels: Uint32Array, weiszfeldWeights: Float64Array, count: number): Promise<Centres> {
    const { dimensions } = this.points;
    return this.machine.arena.scope(async () => {
      // Summing offsets from a member keeps the digits that a large common offset would take.
      const { anchors, weiszfeldWeights: others } = findAnchors(labels, weiszfeldWeights, count);
      const means = selectRows(
        this.points,
        anchors.map((anchor) => (anchor === NONE ? 0 : anchor)),
      );
      const offsets = await this.sumOffsets(labels, weiszfeldWeights, means);
      anchors.forEach((anchor, cluster) => {
        for (let i = cluster * dimensions, end = i + dimensions; i < end; i++) {
          means.data[i] =
            anchor === NONE ? 0 : means.data[i] + offsets[i] / (others[cluster] + weiszfeldWeights[anchor]);
        }
      });
      return means;
    });
  }

  /** The result lies in the arena. */
  private find(centres: Centres, query: NearestQuery): Promise<Assignment> {
    const { machine, cloud, points, index, projection } = this;
    if ('tree' in index)
      return findNearest(machine, { points, norm: cloud.geometry.norm, tree: index.tree, projection }, centres, query);
    const settled = query.accuracy === 'hinted' ? new Uint8Array(rowCount(points)).fill(1) : undefined;
    return scanNearest(machine, cloud, index.grid, centres, { width: 1, hints: query.hints, settled });
  }

  /** The result lies in the arena. */
  private async sumOffsets(
    labels: Uint32Array,
    weiszfeldWeights: Float64Array,
    centres: Centres,
  ): Promise<Float64Array> {
    const { pool, arena, run } = this.machine;
    const count = rowCount(centres);
    const sums = arena.takeLike(centres.data).fill(0);
    const centreRows = arena.rows(centres);
    await inArenaBlocks(this.machine, this.points, async (block, first) => {
      const size = rowCount(block);
      await run.checkpoint();
      const { starts, members } = groupByLabel(
        labels.subarray(first, first + size),
        count,
        arena.take(Uint32Array, size),
      );
      const arrays = [starts, members, weiszfeldWeights.subarray(first, first + size), sums].map(
        (array) => arena.adopt(array).byteOffset,
      );
      const itemCost = 4 + (size / count) * (20 + 2 * centres.dimensions);
      await pool.runKernel('sumOffsets', { count, itemCost, values: [arena.rows(block), centreRows, ...arrays] }, run);
    });
    return sums;
  }
}

/** Overwrites each distance with the point's Weiszfeld weight, and returns the clusters' costs. */
function turnIntoWeiszfeldWeights(
  { weights, geometry, penalty = Infinity }: Cloud,
  labels: Uint32Array,
  distances: Float64Array,
  count: number,
): Float64Array {
  const costs = new Float64Array(count);
  for (let point = 0; point < labels.length; point++) {
    const distance = distances[point];
    const cost = costOf(geometry, distance);
    costs[labels[point]] += weights[point] * Math.min(penalty, cost);
    distances[point] =
      weights[point] > 0 && cost <= penalty ? weights[point] / (distance * chordShare(geometry, distance)) : 0;
  }
  return costs;
}

/** Each cluster's member with the greatest Weiszfeld weight, and the sum of the others' weights. */
function findAnchors(
  labels: Uint32Array,
  pointWeights: Float64Array,
  count: number,
): Pick<MedianSums, 'anchors' | 'weiszfeldWeights'> {
  const anchors = new Uint32Array(count).fill(NONE);
  const heaviest = new Float64Array(count);
  const weiszfeldWeights = new Float64Array(count);
  for (let point = 0; point < labels.length; point++) {
    const cluster = labels[point];
    if (cluster === NONE) continue;
    if (pointWeights[point] > heaviest[cluster]) {
      weiszfeldWeights[cluster] += heaviest[cluster];
      heaviest[cluster] = pointWeights[point];
      anchors[cluster] = point;
    } else {
      weiszfeldWeights[cluster] += pointWeights[point];
    }
  }
  return { anchors, weiszfeldWeights };
}
