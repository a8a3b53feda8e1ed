// The clients that a part is searched with.
import { type Groups, membersOf, pick, sumOf } from '../../../problem/groups.js';
import { Random } from '../../../problem/random.js';
import { sampleBySize } from '../../layout/sample.js';
import type { Layout, Part, Space } from '../../spaces/space.js';

/**
 * Collects a part's clients. A cluster of more than `limit` is sampled, half by weight and half by what its
 * clients have at stake, and reweighted.
 */
export function gatherPart(
  { weights, ceiling }: Space,
  layout: Layout,
  clusters: Groups,
  facilities: Uint32Array,
  limit: number,
  seed: number,
  stakes = layout.distances,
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
    const weight = sumOf(sizes);
    const atStake = sizes.slice();
    for (let member = 0; member < members.length; member++)
      atStake[member] *= Math.min(ceiling, stakes[members[member]]);
    const meanStake = sumOf(atStake) / weight || 1;
    for (let member = 0; member < members.length; member++) sizes[member] += atStake[member] / meanStake;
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
