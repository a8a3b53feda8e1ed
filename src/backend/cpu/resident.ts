// A cloud in the arena, and the bulk operations on it.
import { groupByLabel } from '../../problem/groups.js';
import { chordShare, costOf, type Geometry } from '../../problem/metrics.js';
import { rowCount, selectRows } from '../../problem/points.js';
import type { Assignment, Matrix } from '../../problem/types.js';
import {
  type Centres,
  type Cloud,
  type LinearMap,
  type MedianSums,
  type NearestTwo,
  NONE,
  type Resident,
} from '../backend.js';
import type { Machine } from './machine.js';
import { findNearest, type IndexedPoints, type NearestQuery } from './nearest.js';
import { projectRows } from './project.js';
import { depthFor, plantTree, type Tree } from './tree.js';
import type { Shadow } from '../shadow.js';

export class CpuResident implements Resident, IndexedPoints {
  readonly points: Matrix;
  readonly norm: Geometry['norm'];
  readonly tree: Tree;
  shadow?: Shadow;

  constructor(
    private readonly machine: Machine,
    private readonly cloud: Cloud,
  ) {
    this.points = { data: machine.arena.adopt(cloud.points.data), dimensions: cloud.points.dimensions };
    this.norm = cloud.geometry.norm;
    this.tree = plantTree(machine, this.points, this.norm, depthFor(this.points));
  }

  project(map: LinearMap, target: Float32Array): Promise<void> {
    return projectRows(this.machine, this.points, map, target);
  }

  nearest(centres: Centres, query: NearestQuery): Promise<Assignment> {
    return this.machine.arena.scope(async () => {
      const { labels, distances } = await findNearest(this.machine, this, centres, query);
      query.spare?.labels.set(labels);
      query.spare?.distances.set(distances);
      return query.spare ?? { labels: labels.slice(), distances: distances.slice() };
    });
  }

  async nearestTwo(centres: Centres): Promise<NearestTwo> {
    const first = await this.nearest(centres, { accuracy: 'exact' });
    const second = await this.nearest(centres, { accuracy: 'close', excluded: first.labels });
    return { ...first, secondLabels: second.labels, secondDistances: second.distances };
  }

  medianSums(centres: Centres, hints?: Uint32Array): Promise<MedianSums> {
    const count = rowCount(centres);
    return this.machine.arena.scope(async () => {
      const { labels, distances } = await findNearest(this.machine, this, centres, {
        accuracy: hints ? 'local' : 'close',
        hints,
      });
      hints?.set(labels);
      const costs = turnIntoPulls(this.cloud, labels, distances, count);
      const { anchors, pulls } = hardestPulls(labels, distances, count);
      for (const anchor of anchors) if (anchor !== NONE) distances[anchor] = 0;
      return { costs, anchors, pulls, offsets: (await this.sumOffsets(labels, distances, centres)).slice() };
    });
  }

  weightedMeans(labels: Uint32Array, pulls: Float64Array, count: number): Promise<Centres> {
    const { dimensions } = this.points;
    return this.machine.arena.scope(async () => {
      // Summing offsets from a member keeps the digits that a large common offset would take.
      const { anchors, pulls: others } = hardestPulls(labels, pulls, count);
      const means = selectRows(
        this.points,
        anchors.map((anchor) => (anchor === NONE ? 0 : anchor)),
      );
      const offsets = await this.sumOffsets(labels, pulls, means);
      anchors.forEach((anchor, cluster) => {
        for (let i = cluster * dimensions, end = i + dimensions; i < end; i++) {
          means.data[i] = anchor === NONE ? 0 : means.data[i] + offsets[i] / (others[cluster] + pulls[anchor]);
        }
      });
      return means;
    });
  }

  /** The result lies in the arena. */
  private async sumOffsets(labels: Uint32Array, pulls: Float64Array, centres: Centres): Promise<Float64Array> {
    const { pool, arena, run } = this.machine;
    const count = rowCount(centres);
    await run.checkpoint();
    const { starts, members } = groupByLabel(labels, count, arena.take(Uint32Array, labels.length));
    const sums = arena.takeLike(centres.data);
    const arrays = [starts, members, pulls, sums].map((array) => arena.adopt(array).byteOffset);
    const itemCost = (1 + labels.length / count) * (20 + 2 * centres.dimensions);
    await pool.runKernel(
      'sumOffsets',
      { count, itemCost, values: [arena.rows(this.points), arena.rows(centres), ...arrays] },
      run,
    );
    return sums;
  }
}

/** Overwrites each distance with the point's pull, and returns the clusters' costs. */
function turnIntoPulls(
  { weights, geometry }: Cloud,
  labels: Uint32Array,
  distances: Float64Array,
  count: number,
): Float64Array {
  const costs = new Float64Array(count);
  for (let point = 0; point < labels.length; point++) {
    const distance = distances[point];
    costs[labels[point]] += weights[point] * costOf(geometry, distance);
    distances[point] = weights[point] > 0 ? weights[point] / (distance * chordShare(geometry, distance)) : 0;
  }
  return costs;
}

/** Each cluster's member that pulls hardest, and the sum of the others' pulls. */
function hardestPulls(
  labels: Uint32Array,
  pointPulls: Float64Array,
  count: number,
): Pick<MedianSums, 'anchors' | 'pulls'> {
  const anchors = new Uint32Array(count).fill(NONE);
  const hardest = new Float64Array(count);
  const pulls = new Float64Array(count);
  for (let point = 0; point < labels.length; point++) {
    const cluster = labels[point];
    if (cluster === NONE) continue;
    if (pointPulls[point] > hardest[cluster]) {
      pulls[cluster] += hardest[cluster];
      hardest[cluster] = pointPulls[point];
      anchors[cluster] = point;
    } else {
      pulls[cluster] += pointPulls[point];
    }
  }
  return { anchors, pulls };
}
