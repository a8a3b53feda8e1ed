// The rows that `batches` trains on.
import type { TrainingSample } from '../../../backend/trainer.js';
import { pick } from '../../../problem/groups.js';
import type { Random } from '../../../problem/random.js';
import { sampleBySize } from '../../layout/sample.js';
import type { Space } from '../../spaces/space.js';
import { BATCHES, type Schedule } from './parameters.js';

/** On half the clients, training takes about as long as the last pass. */
export function rowsFor({ rowsPerCentre: [least, most], leastRows }: Schedule, clients: number, count: number): number {
  return Math.max(leastRows, least * count, Math.min(clients / 2, most * count));
}

/** About `useful` clients, drawn by weight, or all that have weight. `labels` has one for each client. */
export function drawRows(random: Random, space: Space, useful: number, labels?: Uint32Array): TrainingSample {
  const { mostShare, largeNumbers } = BATCHES.sample;
  const { weights, existing, prepared } = space;
  const affordable = Math.max(largeNumbers / existing.centres.dimensions, mostShare * weights.length);
  const wanted = Math.min(useful, affordable, prepared!.resident.mostTrainingRows ?? Infinity);
  const drawn = new Uint32Array(weights.length);
  const shares = new Float64Array(weights.length);
  let count = 0;
  // Each row takes a random place, and the one that stood there goes last.
  sampleBySize(weights, wanted < weights.length ? wanted : Infinity, random, (client, chance) => {
    const place = random.below(count + 1);
    drawn[count] = drawn[place];
    shares[count++] = shares[place];
    drawn[place] = client;
    shares[place] = weights[client] / chance;
  });
  const rows = drawn.subarray(0, count);
  return {
    rows,
    weights: shares.subarray(0, count),
    labels: labels && pick(labels, rows),
    grid: prepared!.grid!,
    fixedCount: existing.sites.length,
  };
}
