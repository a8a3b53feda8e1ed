// Which method solves an input: all of it at once, a sample and passes, or parts on disk.
import { grouped } from '../../io/limits.js';
import { UflError } from '../../problem/errors.js';
import { rowCount } from '../../problem/points.js';
import type { PlanStep } from '../../problem/types.js';
import { SAMPLE } from '../parameters.js';
import { type Ask, existingOf } from '../tasks/solve.js';
import { countAt, measureGrowth } from './growth.js';
import { type Job, type Outcome, tally, withoutIdle } from './outcome.js';
import { solveByParts } from './parts.js';
import { solveByPasses } from './passes.js';
import { drawSample, kindOfSpace } from './sample.js';

/** What `stats.plan` shows before the steps of a solve in memory. */
export const FIRST_STEPS: Record<Outcome['method'], PlanStep[]> = {
  whole: [],
  passes: [{ step: 'sample', reason: 'the input exceeds the memory, so a sample is solved and passes refine that' }],
  parts: [{ step: 'split', reason: 'the facilities are too many for a sample, so parts on disk are solved in turn' }],
};

export async function solveDataset(job: Job, ask: Ask): Promise<Outcome> {
  if (job.dataset.points <= job.budget.rowsBeside(ask.k ?? 0)) return solveWhole(job, ask);
  const outcome = await solveLarge(job, ask);
  const existing = existingOf(job.coordinator.folder, ask);
  return ask.k === undefined ? withoutIdle(outcome, existing ? rowCount(existing) : 0) : outcome;
}

async function solveWhole({ coordinator, dataset }: Job, ask: Ask): Promise<Outcome> {
  const labels = await coordinator.tasks('solve', { title: 'search', name: 'whole', share: 0.95 }, [ask]);
  coordinator.rowsRead += dataset.points;
  const { coordinates, sites, openingCost, how } = coordinator.folder.read(labels[0]);
  const sums = await tally(coordinator, labels, coordinates.length / dataset.dimensions);
  return { coordinates, sites, openingCost, how, labels, ...sums, method: 'whole' };
}

async function solveLarge(job: Job, ask: Ask): Promise<Outcome> {
  const { dataset, budget } = job;
  const { k, openingCost } = ask;
  if (k !== undefined && k > dataset.points)
    throw new UflError('invalid-option', `k is ${k}, but there are only ${dataset.points} points.`);
  if (ask.sites === 'points' && dataset.points >= 2 ** 31)
    throw new UflError('too-large', 'Facilities at points are numbered in 31 bits, so there must be under 2³¹ points.');
  const suitsCount = k !== undefined && suitsPasses(job, k, budget.rowsBeside(k));
  const sample = await drawSample(job, wantedRows(job, suitsCount ? k : undefined));
  if (suitsCount || (k === undefined && openingCost === undefined)) return solveByPasses(job, ask, sample);

  const growth = await measureGrowth(job, sample, SAMPLE.rowsPerFacility[kindOfSpace(dataset)].least);
  const expected = k ?? Math.min(dataset.points, countAt(growth, openingCost!));
  if (k === undefined && suitsPasses(job, expected, sample.wanted)) {
    const surcharge = SAMPLE.flattery * growth.cost * (1 / sample.size - 1 / dataset.points);
    return solveByPasses(job, ask, sample, surcharge);
  }
  checkRoomFor(job, k);
  return solveByParts(job, ask, { sample, growth, expected });
}

/** A thin sample places facilities badly, but parts with few facilities each are worse: they cut clusters in two. */
function suitsPasses({ dataset, budget }: Job, count: number, sampleRows: number): boolean {
  const rowsEach = sampleRows / count;
  const inEachPart = (count * budget.rowsToSolve()) / dataset.points;
  if (rowsEach >= SAMPLE.rowsPerFacility[kindOfSpace(dataset)].least) return true;
  return rowsEach >= SAMPLE.fewestRowsPerFacility && inEachPart < rowsEach;
}

/** `k` is given where the sample is to be solved for that count. */
function wantedRows({ dataset, budget }: Job, k?: number): number {
  const { dimensions } = dataset;
  const mostRows = Math.min(budget.rowsToSolve(), SAMPLE.mostRows, SAMPLE.mostNumbers / dimensions);
  if (k === undefined) return Math.ceil(mostRows);
  const enough = Math.max(k * SAMPLE.rowsPerFacility[kindOfSpace(dataset)].wanted, SAMPLE.leastNumbers / dimensions);
  return Math.ceil(Math.min(enough, budget.rowsBeside(k)));
}

/** The result holds all facilities, in float64. */
function checkRoomFor({ dataset, budget }: Job, k = 0): void {
  const bytes = 2 * 8 * dataset.dimensions * k;
  if (bytes <= budget.bytes) return;
  throw new UflError(
    'too-large',
    `memory must be at least ${grouped(Math.ceil(bytes / 1e6))}MB to hold ${grouped(k)} facilities of this size.`,
  );
}
