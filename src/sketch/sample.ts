// The uniform sample of points. Solved outright, it gives the part of each charge below the finest level that is used.
import { lengthBetween } from '../problem/metrics.js';
import type { Assignment, Matrix } from '../problem/types.js';
import type { Slice } from './level-costs.js';
import type { Recovery } from './recovery-table.js';
import { applyMap, unpackCoordinate } from './tables.js';

const STRETCH_PAIRS = 300;
/** A group that should give twice this many rows gives none one time in twenty. */
const UNSEEN_ROWS = 1.5;

export interface Sample {
  rows: Matrix<Float64Array>;
  /** How many points each row stands for. */
  weights: Float64Array;
  rate: number;
  /** How often the median point is repeated. */
  copies: number;
}

/** One facility of the sample's solution. Lengths are in units of the price. */
export interface Cluster {
  members: { weight: number; distance: number }[];
  mass: number;
  radius: number;
}

export function toSample({ entries, rate }: Recovery, dimensions: number): Sample {
  const data = Float64Array.from({ length: entries.length * dimensions }, (_, i) => unpackCoordinate(entries[Math.floor(i / dimensions)].key, i % dimensions));
  const counts = Float64Array.from(entries, ({ count }) => count);
  let rest = counts.reduce((total, count) => total + count, 0) / 2;
  const copies = counts.toSorted().find((count) => (rest -= count) <= 0) ?? 1;
  return { rows: { data, dimensions }, weights: counts.map((count) => count / rate), rate, copies };
}

/** The geometric mean of what `map` does to the distance from a row to its nearest. On flat data, this error would not average out. */
export function stretchOf(map: Matrix | undefined, { rows, weights }: Sample): number {
  if (!map || weights.length < 2) return 1;
  const { data, dimensions } = rows;
  const image = new Float64Array(map.data.length / dimensions);
  const pairs = Math.min(STRETCH_PAIRS, weights.length);
  let logs = 0;
  for (let row = 0; row < pairs; row++) {
    let [nearest, least] = [row, Infinity];
    for (let other = 0; other < weights.length; other++) {
      const length = lengthBetween('l2', rows, row, rows, other);
      if (length > 0 && length < least) [nearest, least] = [other, length];
    }
    if (nearest === row) continue;
    applyMap(map, data.slice(0, dimensions).map((_, axis) => (data[row * dimensions + axis] - data[nearest * dimensions + axis]) / least), 0, image);
    logs += Math.log(Math.hypot(...image));
  }
  return Math.exp(logs / pairs);
}

export function toClusters({ weights }: Sample, { labels, distances }: Assignment, price: number): Cluster[] {
  const clusters = new Map<number, Cluster>();
  for (const [row, label] of labels.entries()) {
    if (!clusters.has(label)) clusters.set(label, { members: [], mass: 0, radius: Infinity });
    clusters.get(label)?.members.push({ weight: weights[row], distance: distances[row] / price });
  }
  for (const cluster of clusters.values()) {
    let cost = 1;
    for (const { weight, distance } of cluster.members.sort((a, b) => a.distance - b.distance)) {
      cluster.mass += weight;
      cost += weight * distance;
      cluster.radius = Math.min(cluster.radius, cost / cluster.mass);
    }
  }
  return [...clusters.values()];
}

/**
 * The cost of the sample's solution with every charge capped at `reach`. A point's charge is its distance or its facility's radius,
 * whichever is more. `count` is the true number of points, and `hidden` how many much repeated points the sample missed.
 */
export function costBelow(reach: number, clusters: Cluster[], { rate, copies }: Sample, count: number, hidden: { points: number; mass: number }): Slice {
  let [cost, mass, doubt] = [0, 0, 0];
  const shares: [weight: number, share: number][] = [];
  for (const cluster of clusters) {
    let [own, squares] = [0, 0];
    for (const { weight, distance } of cluster.members) {
      const share = (distance + 1 / cluster.mass) * Math.min(1, reach / Math.max(distance, cluster.radius));
      shares.push([weight, share]);
      own += weight * share;
      squares += weight * weight;
    }
    // A facility fits a few sampled rows better than the points they stand for. One row alone says nothing of those.
    const freedom = cluster.mass ** 2 / squares - 1;
    doubt += Math.min(Math.max(0, cluster.mass * reach - own), own / Math.max(1e-9, freedom));
    cost += own;
    mass += cluster.mass;
  }
  const rest = Math.max(0, count - hidden.mass);
  if (mass === 0) return { cost: (count * reach) / 2, variance: 0, doubt: count * reach };
  // The sample shows no trace of a few far points that it missed, and each of them would pay the whole reach.
  const unseen = (UNSEEN_ROWS * copies * reach) / rate;
  const variance = (1 - rate) * shares.reduce((total, [weight, share]) => total + (weight * (share - cost / mass)) ** 2, unseen ** 2);
  const scale = rest / mass;
  const missed = Math.min(hidden.points, hidden.mass * reach);
  return { cost: cost * scale + 0.75 * missed, variance: variance * scale * scale + (cost * (scale - 1)) ** 2 / 4, doubt: (1 - rate) * doubt * scale + 0.25 * missed };
}

/** A point that is repeated very often needs a facility, but is sampled no more often than others. It shows as a spike in a lost layer. */
export function hiddenPoints({ lostCounts }: Recovery, { rate, copies }: Sample): { points: number; mass: number } {
  const hidden = { points: 0, mass: 0 };
  for (const counts of lostCounts) {
    const usual = counts.toSorted()[counts.length >> 1];
    for (const count of counts) {
      if (count < 2 * usual + (16 * copies) / rate) continue;
      hidden.points++;
      hidden.mass += count - usual;
    }
  }
  return hidden;
}
