// In many dimensions a facility at a client serves that client alone, so a cluster of two groups needs other offers.
import type { Cloud } from '../../backend/backend.js';
import { lengthBetween } from '../../problem/metrics.js';
import { rowOf } from '../../problem/points.js';
import { putOnSphere } from '../layout/median.js';
import { atPlaces } from '../spaces/points.js';
import type { Facilities, Layout } from '../spaces/space.js';

/** The means of each cluster's two halves: the clients nearer to its farthest one, and to the one farthest from that. */
export function halvesOf(cloud: Cloud, { distances }: Layout, clusters: Uint32Array[]): Facilities {
  const { points, geometry, weights } = cloud;
  const { dimensions } = points;
  const between = (a: number, b: number): number => lengthBetween(geometry.norm, points, a, points, b);
  const halves = clusters.flatMap((cluster) => {
    const members = cluster.filter((client) => weights[client] > 0);
    if (members.length < 3) return [];
    const first = members.reduce((far, client) => (distances[client] > distances[far] ? client : far));
    const toFirst = Array.from(members, (client) => between(client, first));
    const second = members[toFirst.reduce((far, length, member) => (length > toFirst[far] ? member : far), 0)];
    const isNear = toFirst.map((length, member) => length < between(members[member], second));
    return [true, false].map((side) => members.filter((_client, member) => isNear[member] === side));
  });
  const groups = halves.filter((half) => half.length > 1);
  const means = { data: new Float64Array(groups.length * dimensions), dimensions };
  groups.forEach((group, row) => writeMean(cloud, group, rowOf(means, row)));
  return atPlaces(means);
}

function writeMean({ points, geometry, weights }: Cloud, members: Uint32Array, mean: Float64Array): void {
  let weight = 0;
  for (const client of members) {
    const point = rowOf(points, client);
    weight += weights[client];
    const share = weights[client] / weight;
    for (let axis = 0; axis < mean.length; axis++) mean[axis] += share * (point[axis] - mean[axis]);
  }
  if (geometry.sphere > 0) putOnSphere(mean, geometry.sphere, rowOf(points, members[0]));
}
