// A sample of the clients that stands for all, so that large clusters can be searched by trials.
import { allItems, pick, sumOf } from '../../../problem/groups.js';
import { sampleBySize } from '../../layout/sample.js';
import { CAPACITY } from './parameters.js';
import type { Job } from './plan.js';

/** The job itself if its clusters are small. */
export function sampleJob(job: Job, facilityCount: number): Job {
  const { perFacility, perDimension, least } = CAPACITY.trials.sample;
  const { rows, weights, demands } = job.clients;
  const { dimensions } = job.network.existing.centres;
  const wanted = Math.max(least, facilityCount * (perFacility + perDimension * dimensions));
  if (rows.length < 1.5 * wanted) return job;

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
  // The sample's clients are coarser, so they are made a little smaller to fit as well.
  const fit = Math.min(1, demand / (sumOf(sampled) || 1)) * (1 - facilityCount / chosen.length);
  return {
    ...job,
    clients: { rows: pick(rows, chosen), weights: scaled(weights), demands: sampled.map((amount) => amount * fit) },
  };
}
