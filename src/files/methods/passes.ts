// Solves a sample, improves that solution by passes over the input, and labels every point.
import { UflError } from '../../problem/errors.js';
import { sumOf } from '../../problem/groups.js';
import { GEOMETRIES, unembed } from '../../problem/metrics.js';
import { rowCount } from '../../problem/points.js';
import type { Solution } from '../../problem/types.js';
import { PASSES, OUTLIERS } from '../parameters.js';
import { centresOf, placesOf } from '../tasks/cloud.js';
import { type Ask, existingOf, type Found, foundIn, solveRows } from '../tasks/solve.js';
import { moveToMedians } from './medians.js';
import { moveToMedoids } from './medoids.js';
import { costOf, type Job, labelAll, type Outcome } from './outcome.js';
import { loadSample, type Sample, type SampledRows } from './sample.js';
import { planSteps, suitsBatches } from './steps.js';
import { outliersWorthServing } from './outliers.js';

interface SampleFound extends Found {
  /** For each facility, the sum of weight over distance of its sampled rows, scaled to count as those rows alone. */
  pulls: Float64Array;
}

/** The sample is solved at a price that is `surcharge` higher. */
export async function solveByPasses(job: Job, ask: Ask, sample: Sample, surcharge = 0): Promise<Outcome> {
  const solveAt = async (price: number | undefined, outliers: number[], round: number): Promise<Outcome> => {
    const openingCost = price === undefined ? undefined : price + surcharge;
    const outcome = await solveOnce(job, { ...ask, openingCost }, sample, outliers, `round-${round}`);
    return { ...outcome, openingCost: price ?? outcome.openingCost };
  };
  let best = await solveAt(ask.openingCost, [], 0);
  const outliers: number[] = [];
  for (let round = 1; round < OUTLIERS.mostRounds; round++) {
    const found = await outliersWorthServing(job, ask, best, OUTLIERS.shareOfSample * sample.wanted, `round-${round}`);
    if (found.length === 0) break;
    for (const point of found) outliers.push(point);
    // A price that was chosen from the sample stays, so that the costs can be compared.
    const next = await solveAt(ask.k === undefined ? best.openingCost : undefined, outliers, round);
    if (costOf(next) >= costOf(best)) break;
    best = next;
  }
  return best;
}

async function solveOnce(job: Job, ask: Ask, sample: Sample, outliers: number[], round: string): Promise<Outcome> {
  const { coordinator, dataset } = job;
  const { metric, dimensions } = dataset;
  const { k, effort } = ask;
  const existing = existingOf(coordinator.folder, ask);
  const fixed = existing ? rowCount(existing) : 0;
  const evenness = ask.sites === 'anywhere' && GEOMETRIES[metric].norm === 'l2' ? sample.evenness : 0;
  const canMerge = k !== undefined && suitsBatches(job, evenness) && PASSES.efforts[effort].early.share > 0;
  const surplus = canMerge ? Math.floor(PASSES.surplus.share * (k - fixed)) : 0;
  const { pulls, ...found } = await solveSample(job, ask, { sample, outliers, surplus, round });
  const count = k ?? pulls.length;
  const request = { round, fixed, steps: planSteps(job, { count, surplus: pulls.length - count, effort, evenness }) };

  let { coordinates, sites } = found;
  if (sites) {
    ({ coordinates, sites } = await moveToMedoids(job, request, { coordinates, sites }));
  } else {
    const medians = await moveToMedians(job, request, placesOf({ data: coordinates, dimensions }, metric), pulls);
    coordinates = unembed(centresOf(medians), metric).data;
    if (existing) coordinates.set(existing.data);
  }
  const stage = { title: 'label', name: `${round}-label`, share: 0.95 };
  const labelled = await labelAll(job, stage, { data: coordinates, dimensions });
  return { ...found, coordinates, sites, ...labelled, method: 'passes' };
}

interface SampleRequest {
  sample: Sample;
  outliers: number[];
  /** The facilities to open beyond `k`, if the sample has places for them. */
  surplus: number;
  round: string;
}

async function solveSample(
  job: Job,
  ask: Ask,
  { sample, outliers, surplus, round }: SampleRequest,
): Promise<SampleFound> {
  const { coordinator, dataset } = job;
  const stage = { title: 'search', name: `${round}-solution`, share: 0.15 };
  const size = { count: sample.size, dimensions: dataset.dimensions };
  const name = await coordinator.here<SampleFound>(stage, size, async (session) => {
    const rows = loadSample(job, sample, outliers);
    const solveFor = (k?: number): Promise<Solution> =>
      solveRows(session, rows, dataset.metric, { ...ask, k }, existingOf(coordinator.folder, ask));
    const solution = await solveFor(ask.k && ask.k + surplus).catch((error: unknown) => {
      if (surplus > 0 && error instanceof UflError && error.code === 'invalid-option') return solveFor(ask.k);
      throw error;
    });
    return { ...foundIn(solution, (row) => rows.positions[row]), pulls: weiszfeldWeightsOf(solution, rows) };
  });
  return coordinator.folder.read(name);
}

function weiszfeldWeightsOf({ count, labels, distances, connectionCost }: Solution, rows: SampledRows): Float64Array {
  const [weights, costs] = [0, 1].map(() => new Float64Array(count));
  labels.forEach((label, row) => {
    weights[label] += rows.weights[row];
    costs[label] += rows.weights[row] * distances[row];
  });
  const share = rows.shares.length / sumOf(rows.shares);
  // A facility that stands on its only row is held as if that were at the usual distance.
  const usual = connectionCost / sumOf(weights) || 1;
  return weights.map((weight, i) => (share * weight) / (costs[i] / weight || usual));
}
