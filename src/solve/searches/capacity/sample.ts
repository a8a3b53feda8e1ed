// A sample of the clients that stands for all, so that large clusters can be searched by trials.
import { NONE } from '../../../backend/backend.js';
import { allItems, pick, sumOf } from '../../../problem/groups.js';
import { sampleBySize } from '../../layout/sample.js';
import { widthFor } from './location-allocation.js';
import { listOpen } from './lists.js';
import { CAPACITY } from './parameters.js';
import { countOf, type Job, type Plan, remeasure } from './priced-layout.js';

/** The job itself if its clusters are small. */
export function sampleJob(job: Job, facilityCount: number): Job {
  const { perFacility, perDimension, least } = CAPACITY.trials.sample;
  const { rows, weights, demands } = job.clients;
  const { dimensions } = job.network.existing.centres;
  const wanted =
    facilityCount * Math.max(Math.ceil(least / Math.max(1, facilityCount)), perFacility + perDimension * dimensions);
  if (facilityCount === 0 || rows.length < 1.5 * wanted) return job;

  const [weight, demand] = [sumOf(weights), sumOf(demands) || 1];
  const sizes = Float64Array.from(allItems(rows.length), (i) => weights[i] / weight + demands[i] / demand);
  const chosen: number[] = [];
  const chances: number[] = [];
  sampleBySize(sizes, wanted, job.session.random, (client, chance) => {
    chosen.push(client);
    chances.push(chance);
  });
  const scaled = (amounts: Float64Array): Float64Array => pick(amounts, chosen).map((amount, i) => amount / chances[i]);
  const sampled = scaled(demands);
  const fit = fitOf(job, sampled, facilityCount);
  return {
    ...job,
    origins: Uint32Array.from(chosen),
    clients: { rows: pick(rows, chosen), weights: scaled(weights), demands: sampled.map((amount) => amount * fit) },
  };
}

/** The sample's clients are coarser, so they must be a little smaller to fit as well as the true ones. */
function fitOf({ clients, network }: Job, sampled: Float64Array, facilityCount: number): number {
  const scale = Math.min(1, sumOf(clients.demands) / (sumOf(sampled) || 1));
  const { capacity } = network.limits;
  const perFacility = typeof capacity === 'number' ? capacity / (scale * sampled[0]) : Infinity;
  const areEqual = perFacility < Infinity && sampled.every((demand) => demand === sampled[0]);
  return scale * (areEqual ? perFacility / Math.ceil(perFacility - 1e-6) : 1 - (0.5 * facilityCount) / sampled.length);
}

/** A plan of the sample as one of all clients. They start unassigned, except beside a sampled one that is pinned. */
export async function lift(job: Job, sample: Job, plan: Plan): Promise<Plan> {
  const labels = new Uint32Array(job.clients.rows.length).fill(NONE);
  const lifted = { ...plan, labels, distances: new Float64Array(labels.length).fill(Infinity) };
  if (!job.network.hasCapacities || job.network.reach < Infinity || countOf(plan) <= widthFor(job)) return lifted;
  const { width, facilities } = await listOpen(sample, plan, widthFor(job), true);
  const origins = sample.origins!;
  origins.forEach((origin, client) => {
    if (facilities[client * width + 1] !== NONE) return;
    const first = (origin + (origins[client - 1] ?? -origin) + 1) >> 1;
    labels.fill(plan.labels[client], first, (origin + (origins[client + 1] ?? 2 * labels.length) + 1) >> 1);
  });
  await remeasure(job, lifted);
  lifted.distances.forEach((distance, client) => distance === Infinity && (labels[client] = NONE));
  return lifted;
}
