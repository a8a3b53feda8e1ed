// Plans the steps that improve a sample's solution: which lots each one sums, and what it remembers.
import type { FiniteEffort } from '../../problem/types.js';
import { type Lot, mixedLots } from '../input/lots.js';
import { PASSES } from '../parameters.js';
import type { Job } from './outcome.js';
import { kindOfSpace } from './sample.js';

export interface Step {
  lots: Lot[];
  /** The factor on the sums of earlier steps. */
  kept: number;
  /** The factor on the step's length. */
  overshoot: number;
  /** Where given, facilities are then merged until this many are left. */
  count?: number;
}

interface StepsRequest {
  count: number;
  /** The number of facilities beyond that which the steps are to merge away. */
  surplus: number;
  effort: FiniteEffort;
  /** Of the weights; 0 rules batches out. */
  evenness: number;
}

/**
 * In many dimensions points change clusters for a long time, so many steps on small batches get further than a few on
 * all rows. In few dimensions the sample has settled the clusters, and with uneven weights a batch misleads.
 */
export function planSteps(job: Job, request: StepsRequest): Step[] {
  const { dataset, budget } = job;
  const { count, effort, evenness } = request;
  const { rowsPerFacility, steps } = PASSES.efforts[effort];
  const enough = Math.max(count * rowsPerFacility, PASSES.leastNumbers / dataset.dimensions);
  // Where a few points carry the weight, none may be passed over.
  const visited = Math.min(dataset.points, enough / evenness);
  if (suitsBatches(job, evenness)) return planBatches(job, request, visited);
  const all = mixedLots(dataset.points, budget.rowsOfLot, budget.rowBytes);
  const lots = all.slice(0, Math.ceil((all.length * visited) / dataset.points));
  return Array.from({ length: steps }, () => ({ lots, kept: 0, overshoot: PASSES.overshoot }));
}

export const suitsBatches = ({ dataset }: Job, evenness: number): boolean =>
  kindOfSpace(dataset) === 'many' && evenness >= PASSES.evenness;

function planBatches({ dataset, budget }: Job, { count, surplus, effort }: StepsRequest, visited: number): Step[] {
  const { early } = PASSES.efforts[effort];
  const { batches, lotsPerBatch, memory } = PASSES;
  const earlyRows = Math.min(early.share * dataset.points, early.rowsPerFacility * count, early.share * visited);
  const wantedRows = Math.max(visited / batches / lotsPerBatch, PASSES.rowsPerFacility * count);
  const lots = mixedLots(dataset.points, Math.min(budget.rowsOfLot, wantedRows), budget.rowBytes);
  let dealt = 0;
  const deal = (wanted: number): Lot[][] => {
    const size = lotsPerBatch * Math.max(1, Math.round(Math.min(wanted, lots.length) / batches / lotsPerBatch));
    return Array.from({ length: Math.ceil(wanted / size) }, (_, batch) =>
      Array.from({ length: Math.min(size, wanted - batch * size) }, () => lots[dealt++ % lots.length]),
    );
  };
  const lotsFor = (rows: number): number => (lots.length * rows) / dataset.points;
  const first = deal(Math.floor(lotsFor(earlyRows)));
  const last = deal(Math.ceil(lotsFor(visited)));
  const steps: Step[] = [
    ...first.map((batch, t) => ({ lots: batch, kept: (t + memory) / (t + 2 * memory), overshoot: 1 })),
    ...last.map((batch, t) => ({ lots: batch, kept: t === 0 ? PASSES.keptForLast : 1, overshoot: 1 })),
  ];
  if (surplus === 0) return steps;
  const merging = steps.slice(Math.floor(PASSES.surplus.keptFor * first.length), Math.max(1, first.length));
  merging.forEach((step, i) => (step.count = count + Math.floor(surplus * (1 - (i + 1) / merging.length))));
  return steps;
}
