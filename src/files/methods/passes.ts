// Solves a sample, improves that solution by passes over the input, and labels every point.
import { sumOf } from '../../problem/groups.js';
import { GEOMETRIES, unembed } from '../../problem/metrics.js';
import { rowCount } from '../../problem/points.js';
import { STRAYS } from '../parameters.js';
import { centresOf, placesOf } from '../tasks/cloud.js';
import { type Ask, existingOf, type Found, foundIn, solveRows } from '../tasks/solve.js';
import { moveToMedians } from './medians.js';
import { moveToMedoids } from './medoids.js';
import { type Job, labelAll, type Outcome } from './outcome.js';
import { loadSample, type Sample } from './sample.js';
import { planSteps } from './steps.js';
import { straysWorthServing } from './strays.js';

interface SampleFound extends Found {
  /** For each facility, the sum of weight over distance of its sampled rows, scaled to count as those rows alone. */
  pulls: Float64Array;
}

export async function solveByPasses(job: Job, ask: Ask, sample: Sample): Promise<Outcome> {
  const costOf = ({ connectionCost, openingCost, totals }: Outcome): number =>
    connectionCost + openingCost * totals.counts.length;
  let best = await solveOnce(job, ask, sample, [], 'round-0');
  const strays: number[] = [];
  for (let round = 1; round < STRAYS.mostRounds; round++) {
    const found = await straysWorthServing(job, ask, best, STRAYS.shareOfSample * sample.wanted, `round-${round}`);
    if (found.length === 0) break;
    for (const point of found) strays.push(point);
    // A price that was chosen from the sample stays, so that the costs can be compared.
    const again = ask.k === undefined ? { ...ask, openingCost: best.openingCost } : ask;
    const next = await solveOnce(job, again, sample, strays, `round-${round}`);
    if (costOf(next) >= costOf(best)) break;
    best = next;
  }
  return best;
}

async function solveOnce(job: Job, ask: Ask, sample: Sample, strays: number[], round: string): Promise<Outcome> {
  const { coordinator, dataset } = job;
  const { metric, dimensions } = dataset;
  const existing = existingOf(coordinator.folder, ask);
  const found = await solveSample(job, ask, sample, strays, round);
  const start = placesOf({ data: found.coordinates, dimensions }, metric);
  const count = found.pulls.length;
  const canBatch = ask.sites === 'anywhere' && GEOMETRIES[metric].norm === 'l2';
  const request = {
    round,
    fixed: existing ? rowCount(existing) : 0,
    steps: planSteps(job, { count, effort: ask.effort, evenness: canBatch ? sample.evenness : 0 }),
  };

  let { coordinates, sites } = found;
  if (sites) {
    ({ coordinates, sites } = await moveToMedoids(job, request, { coordinates, sites }));
  } else {
    const medians = await moveToMedians(job, request, start, found.pulls);
    coordinates = unembed(centresOf(medians), metric).data;
    if (existing) coordinates.set(existing.data);
  }
  const stage = { title: 'label', name: `${round}-label`, share: 0.95 };
  const labelled = await labelAll(job, stage, { data: coordinates, dimensions });
  return { ...found, coordinates, sites, ...labelled, method: 'passes' };
}

async function solveSample(job: Job, ask: Ask, sample: Sample, strays: number[], round: string): Promise<SampleFound> {
  const { coordinator, dataset } = job;
  const stage = { title: 'search', name: `${round}-solution`, share: 0.15 };
  const size = { count: sample.size, dimensions: dataset.dimensions };
  const name = await coordinator.here<SampleFound>(stage, size, async (session) => {
    const rows = loadSample(job, sample, strays);
    const solution = await solveRows(session, rows, dataset.metric, ask, existingOf(coordinator.folder, ask));
    const [weights, costs] = [0, 1].map(() => new Float64Array(solution.count));
    solution.labels.forEach((label, row) => {
      weights[label] += rows.weights[row];
      costs[label] += rows.weights[row] * solution.distances[row];
    });
    const share = rows.shares.length / sumOf(rows.shares);
    const pulls = weights.map((weight, i) => (costs[i] > 0 ? share * weight * (weight / costs[i]) : 0));
    return { ...foundIn(solution, (row) => rows.positions[row]), pulls };
  });
  return coordinator.folder.read(name);
}
