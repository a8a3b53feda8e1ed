// Splits a layout into parts (Algorithms 1 to 3). The hierarchy is built over the facilities and each client follows its
// own, which is the repair of Algorithm 2 at every level: no client is ever cut from its facility.
import type { Session } from '../../../backend/session.js';
import { extentOf } from '../../../decompose/extent.js';
import { decompose } from '../../../decompose/index.js';
import { allItems, type Groups, groupsOf, membersOf, pick, sumOf } from '../../../problem/groups.js';
import { Random } from '../../../problem/random.js';
import { sampleBySize } from '../../layout/sample.js';
import type { Layout, Part, Space, View } from '../../spaces/space.js';
import { PARTS } from './parameters.js';

/** The facilities of each part. `kappa` is in units of the price. */
export async function splitLayout(
  { random, run }: Session,
  layout: Layout,
  view: View,
  price: number,
  kappa?: number,
): Promise<Uint32Array[]> {
  const { split } = PARTS;
  const { count, labels, loads } = layout;
  const values = loads.map((load) => price + load);
  const total = sumOf(values);
  const usual = Math.max(
    split.fewestFacilities,
    Math.min(split.mostFacilities, count / split.wantedParts),
    Math.min(split.mostSmallFacilities, (split.fewestClients * count) / labels.length),
  );
  const least = kappa === undefined ? (Math.min(usual, view.facilitiesPerPart) * total) / count : kappa * price;
  const everything = allItems(count);
  if (!view.withBalls || !(total >= 2 * least && least > 0)) return [everything];
  const partition = await view.withBalls(async (balls, distance) => {
    const diameter = extentOf(everything, distance) || 1;
    return decompose({
      balls,
      distance,
      diameter,
      values,
      kappa: least,
      largest: split.largestInKappas * least,
      random,
      run,
    });
  });
  return groupsOf(partition.partOf, partition.count).filter((facilities) => facilities.length > 0);
}

/** Collects a part's clients. A cluster of more than `limit` is sampled, half by weight and half by cost, and reweighted. */
export function gatherPart(
  { weights }: Space,
  layout: Layout,
  clusters: Groups,
  facilities: Uint32Array,
  limit: number,
  seed: number,
): Part {
  const random = new Random(seed);
  const room = facilities.reduce((sum, facility) => sum + Math.min(limit + 1, membersOf(clusters, facility).length), 0);
  const clients = new Uint32Array(room);
  const sampledWeights = new Float64Array(room);
  const labels = new Uint32Array(room);
  let size = 0;
  facilities.forEach((facility, label) => {
    const members = membersOf(clusters, facility);
    const take = (member: number, chance: number): void => {
      clients[size] = members[member];
      sampledWeights[size] = weights[members[member]] / chance;
      labels[size++] = label;
    };
    if (members.length <= limit) {
      for (let member = 0; member < members.length; member++) take(member, 1);
      return;
    }
    const sizes = pick(weights, members);
    const meanDistance = layout.loads[facility] / sumOf(sizes) || 1;
    for (let member = 0; member < members.length; member++)
      sizes[member] *= 1 + layout.distances[members[member]] / meanDistance;
    sampleBySize(sizes, limit, random, take);
  });
  const sampled = clients.subarray(0, size);
  return {
    facilities,
    clients: sampled,
    weights: sampledWeights.subarray(0, size),
    labels: labels.subarray(0, size),
    distances: pick(layout.distances, sampled),
    seed,
  };
}
