// The uniform sample of points. Solved outright, it gives the part of each charge below the finest level that is used.
import { sumOf } from '../problem/groups.js';
import { quantile } from '../problem/statistics.js';
import type { Assignment, Matrix } from '../problem/types.js';
import type { Recovery } from './recovery-table.js';
import { type Slice, UNSEEN_DRAWS } from './slice.js';
import { unpackCoordinate } from './tables.js';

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
  const data = Float64Array.from({ length: entries.length * dimensions }, (_, i) =>
    unpackCoordinate(entries[Math.floor(i / dimensions)].key, i % dimensions),
  );
  const counts = Float64Array.from(entries, ({ count }) => count);
  let rest = sumOf(counts) / 2;
  const copies = counts.toSorted().find((count) => (rest -= count) <= 0) ?? 1;
  return { rows: { data, dimensions }, weights: counts.map((count) => count / rate), rate, copies };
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
 * The cost of the sample's solution with every charge capped at `reach`. A point's charge is its distance or its
 * facility's radius, whichever is more. `count` is the true number of points, and `hidden` how many much repeated
 * points the sample missed.
 */
export function costBelow(
  reach: number,
  clusters: Cluster[],
  { rate, copies }: Sample,
  count: number,
  hidden: { points: number; mass: number },
): Slice {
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
  const unseen = (UNSEEN_DRAWS * copies * reach) / rate;
  const variance =
    (1 - rate) * shares.reduce((total, [weight, share]) => total + (weight * (share - cost / mass)) ** 2, unseen ** 2);
  const scale = rest / mass;
  const missed = Math.min(hidden.points, hidden.mass * reach);
  return {
    cost: cost * scale + 0.75 * missed,
    variance: variance * scale * scale + (cost * (scale - 1)) ** 2 / 4,
    doubt: (1 - rate) * doubt * scale + 0.25 * missed,
  };
}

/**
 * A point that is repeated very often needs a facility, but is sampled no more often than others.
 * It shows as a spike in a lost layer.
 */
export function hiddenPoints({ lostCounts }: Recovery, { rate, copies }: Sample): { points: number; mass: number } {
  const hidden = { points: 0, mass: 0 };
  for (const counts of lostCounts) {
    const usual = quantile(Float64Array.from(counts), 0.5);
    for (const count of counts) {
      if (count < 2 * usual + (16 * copies) / rate) continue;
      hidden.points++;
      hidden.mass += count - usual;
    }
  }
  return hidden;
}
