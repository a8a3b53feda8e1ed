import type { NearestTwo } from '../../backend/backend.js';
import { allItems, pick } from '../../problem/groups.js';
import type { Layout, Space } from '../spaces/space.js';

/** Each client's two nearest facilities. No distance counts as more than the ceiling. */
export async function nearestTwo(space: Space, layout: Layout): Promise<NearestTwo> {
  const two = await (space.assignTwo ? space.assignTwo(layout) : rankTwo(space, layout));
  const capped = (distances: Float64Array): Float64Array =>
    space.ceiling < Infinity ? distances.map((distance) => Math.min(distance, space.ceiling)) : distances;
  return { ...two, distances: capped(two.distances), secondDistances: capped(two.secondDistances) };
}

/** By facility: what its clients would pay more at their second nearest. */
export function closingLosses({ weights }: Space, two: NearestTwo, count: number): Float64Array {
  const { labels, distances, secondDistances } = two;
  const losses = new Float64Array(count);
  for (let client = 0; client < labels.length; client++)
    losses[labels[client]] += weights[client] * (secondDistances[client] - distances[client]);
  return losses;
}

async function rankTwo({ ranker, ceiling }: Space, { facilities, labels, distances }: Layout): Promise<NearestTwo> {
  const lists = await ranker.rank(allItems(labels.length), facilities, { width: 2, reach: ceiling });
  const seconds = labels.map((own, client) => 2 * client + Number(lists.facilities[2 * client] === own));
  return {
    labels,
    distances,
    secondLabels: pick(lists.facilities, seconds),
    secondDistances: pick(lists.distances, seconds),
  };
}
