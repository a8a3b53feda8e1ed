// Cuts the points into some hundred cells, so finely that every group that stands apart has a cell of its own.
import { allItems, sumOf } from '../../../problem/groups.js';
import { Random } from '../../../problem/random.js';
import { sampleBySize } from '../../layout/sample.js';
import type { AnywhereSpace } from '../../spaces/anywhere.js';
import { PRICE } from './parameters.js';
import type { Centres } from '../../../backend/backend.js';
import { selectRows } from '../../../problem/points.js';
import { quantile, spacedSample } from '../../../problem/statistics.js';

export interface Cell {
  /** The client around which the cell formed. */
  head: number;
  clients: number;
  weight: number;
  /** One row. */
  mean: Centres;
  /** About what the clients pay to get to the mean. */
  cost: number;
}

export async function cutIntoCells(space: AnywhereSpace): Promise<Cell[]> {
  const { most, growth, farRounds, farFrom } = PRICE.cells;
  const { weights } = space;
  const random = new Random(0);
  const heads: number[] = [];
  const labels = new Uint32Array(weights.length);
  const distances = new Float64Array(weights.length).fill(Infinity);
  const addHeads = async (clients: number[]): Promise<void> => {
    if (clients.length === 0) return;
    const added = await space.assign(space.near(Uint32Array.from(clients)), { accuracy: 'close' });
    for (let client = 0; client < labels.length; client++) {
      if (added.distances[client] >= distances[client]) continue;
      distances[client] = added.distances[client];
      labels[client] = heads.length + added.labels[client];
    }
    heads.push(...clients);
  };
  const drawn = (sizes: Float64Array, wanted: number): number[] => {
    const clients: number[] = [];
    sampleBySize(sizes, wanted, random, (client) => clients.push(client));
    return clients;
  };
  const farthest = (): number[] => farthestByCell(labels, distances, weights, heads.length);

  await addHeads(drawn(weights, 1));
  // Draws by cost follow the weight, and the farthest clients find small groups.
  for (const wanted = Math.min(most, weights.length / 2); 2 * heads.length <= wanted;) {
    const paid = distances.map((distance, client) => weights[client] * distance);
    if (sumOf(paid) === 0) break;
    const more = Math.min(wanted, growth * heads.length) - heads.length;
    const far = farthest().slice(0, more / 3);
    await addHeads([...new Set([...far, ...drawn(paid, Math.ceil(more - far.length))])]);
  }
  for (let round = 0; round < farRounds; round++) {
    const positive = spacedSample(distances, PRICE.sampled).filter(Boolean);
    const limit = farFrom * quantile(positive, 0.5) || 0;
    const far = farthest().filter((client) => distances[client] > limit);
    await addHeads(far.slice(0, most / farRounds / 2));
  }

  const means = await space.prepared.resident.weightedMeans(labels, weights, heads.length);
  const cells = heads.map((head, cell) => ({ head, mean: selectRows(means, [cell]), clients: 0, weight: 0, cost: 0 }));
  labels.forEach((label, client) => {
    cells[label].clients += Number(weights[client] > 0);
    cells[label].weight += weights[client];
    // Two clients are about √2 times as far from each other as from their mean.
    cells[label].cost += (weights[client] * distances[client]) / Math.SQRT2;
  });
  return cells.filter(({ weight }) => weight > 0);
}

/** The farthest client with weight of each cell that has one off its head, the farthest of all first. */
export function farthestByCell(
  labels: Uint32Array,
  distances: Float64Array,
  weights: Float64Array,
  count: number,
): number[] {
  const reaches = new Float64Array(count);
  const clients = new Uint32Array(count);
  for (let client = 0; client < labels.length; client++) {
    if (weights[client] === 0 || distances[client] <= reaches[labels[client]]) continue;
    reaches[labels[client]] = distances[client];
    clients[labels[client]] = client;
  }
  const cells = allItems(count).filter((cell) => reaches[cell] > 0);
  return Array.from(
    cells.sort((a, b) => reaches[b] - reaches[a]),
    (cell) => clients[cell],
  );
}
