// The sums of a Weiszfeld step, added up over lots and carried from one step to the next.
import { type Centres, NONE } from '../../backend/backend.js';
import { chordShare, type Geometry, lengthBetween } from '../../problem/metrics.js';
import { rowCount, rowOf } from '../../problem/points.js';
import { stepCluster } from '../../solve/layout/median.js';
import { centresOf, type Places } from '../tasks/cloud.js';
import type { WeiszfeldSums } from '../tasks/median-sums.js';

export class RunningSums {
  private readonly centres: Centres;
  private readonly sums: WeiszfeldSums;

  /** The sums in `state` are multiplied by `kept`. Its arrays are overwritten. */
  constructor(
    state: Places & Partial<WeiszfeldSums>,
    private readonly geometry: Geometry,
    kept: number,
  ) {
    this.centres = centresOf(state);
    const count = rowCount(this.centres);
    const { length } = state.places;
    const faded = (values: Float64Array | undefined, size: number): Float64Array => {
      if (values) for (let i = 0; i < size; i++) values[i] *= kept;
      return values ?? new Float64Array(size);
    };
    this.sums = {
      pulls: faded(state.pulls, count),
      offsets: faded(state.offsets, length),
      anchors: state.anchors ?? new Float64Array(length),
      anchorWeights: faded(state.anchorWeights, count),
    };
  }

  add(more: WeiszfeldSums): void {
    const { pulls, offsets } = this.sums;
    for (let i = 0; i < offsets.length; i++) offsets[i] += more.offsets[i];
    for (let cluster = 0; cluster < pulls.length; cluster++) {
      pulls[cluster] += more.pulls[cluster];
      if (more.anchorWeights[cluster] > 0) this.addAnchor(cluster, more);
    }
  }

  /** Gives the new centres, with the sums as seen from them. */
  step(fixed: number, overshoot: number): Places & WeiszfeldSums {
    const { centres, geometry, sums } = this;
    const { dimensions } = centres;
    const next = { data: centres.data.slice(), dimensions };
    const cloud = { points: { data: sums.anchors, dimensions }, weights: sums.anchorWeights, geometry };
    const anchors = Uint32Array.from(sums.anchorWeights, (weight, cluster) => (weight > 0 ? cluster : NONE));
    const spent = { anchors, weiszfeldWeights: sums.pulls, offsets: sums.offsets.slice() };
    for (let cluster = fixed; cluster < anchors.length; cluster++) {
      if (anchors[cluster] === NONE) continue;
      stepCluster(cloud, spent, next, cluster, overshoot);
      for (let i = cluster * dimensions; i < (cluster + 1) * dimensions; i++)
        sums.offsets[i] -= sums.pulls[cluster] * (next.data[i] - centres.data[i]);
    }
    return { places: next.data, dimensions, ...sums };
  }

  /** Of two anchors, the one with the greater Weiszfeld weight stays, and the other becomes an ordinary member. */
  private addAnchor(cluster: number, more: WeiszfeldSums): void {
    const { centres, sums } = this;
    const { dimensions } = centres;
    const [ours, theirs] = [sums, more].map(({ anchors }) => rowOf({ data: anchors, dimensions }, cluster));
    const [ourWeight, theirWeight] = [sums.anchorWeights[cluster], more.anchorWeights[cluster]];
    if (ourWeight === 0 || ours.every((value, axis) => value === theirs[axis])) {
      ours.set(theirs);
      sums.anchorWeights[cluster] += theirWeight;
      return;
    }
    const ourTerm = this.weiszfeldWeightOf(cluster, ours, ourWeight);
    const theirTerm = this.weiszfeldWeightOf(cluster, theirs, theirWeight);
    const [member, weiszfeldWeight] = theirTerm > ourTerm ? [ours, ourTerm] : [theirs, theirTerm];
    sums.pulls[cluster] += weiszfeldWeight;
    for (let axis = 0, i = cluster * dimensions; axis < dimensions; axis++, i++)
      sums.offsets[i] += weiszfeldWeight * (member[axis] - centres.data[i]);
    if (member === theirs) return;
    ours.set(theirs);
    sums.anchorWeights[cluster] = theirWeight;
  }

  private weiszfeldWeightOf(cluster: number, place: Float64Array, weight: number): number {
    const distance = lengthBetween('l2', { data: place, dimensions: place.length }, 0, this.centres, cluster);
    return weight / (distance * chordShare(this.geometry, distance));
  }
}
