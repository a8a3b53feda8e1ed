// In many dimensions a facility at a client serves that client alone, so a cluster of two groups needs other offers.
import type { Cloud } from '../../backend/backend.js';
import { lengthBetween } from '../../problem/metrics.js';
import { rowOf } from '../../problem/points.js';
import { putOnSphere } from '../layout/median.js';
import { atPlaces } from '../spaces/points.js';
import type { Facilities, Layout } from '../spaces/space.js';

/** A cluster's clients that are nearer to its farthest one, and those nearer to the one farthest from that. */
export function halvesOf({ points, geometry }: Cloud, { distances }: Layout, members: Uint32Array): Uint32Array[] {
  if (members.length < 3) return [];
  const between = (a: number, b: number): number => lengthBetween(geometry.norm, points, a, points, b);
  const first = members.reduce((far, client) => (distances[client] > distances[far] ? client : far));
  const toFirst = Array.from(members, (client) => between(client, first));
  const second = members[toFirst.reduce((far, length, member) => (length > toFirst[far] ? member : far), 0)];
  const isNear = toFirst.map((length, member) => length < between(members[member], second));
  return [true, false].map((side) => members.filter((_client, member) => isNear[member] === side));
}

/** A facility at the mean of each group that has several clients with weight. */
export function meansOf(cloud: Cloud, all: Uint32Array[]): Facilities {
  const { dimensions } = cloud.points;
  const weighty = all.map((group) => group.filter((client) => cloud.weights[client] > 0));
  const groups = weighty.filter((group) => group.length > 1);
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
