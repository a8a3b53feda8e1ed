// What the methods have in common: what they are given, what they find, and the exact cost of that.
import { Evaluator, openingCostsOf } from '../../problem/evaluate.js';
import { rowCount } from '../../problem/points.js';
import type { Matrix } from '../../problem/types.js';
import type { Budget } from '../budget.js';
import type { Coordinator, Stage } from '../coordinator.js';
import type { Dataset } from '../input/dataset.js';
import { consecutiveLots } from '../input/lots.js';
import { placesOf } from '../tasks/cloud.js';
import type { LabelRecord } from '../tasks/label.js';
import type { Found } from '../tasks/solve.js';
import type { FacilityTotals, FilesStats } from '../types.js';
import type { Name, WorkFolder } from '../work/folder.js';

export interface Job {
  coordinator: Coordinator;
  dataset: Dataset;
  budget: Budget;
}

export interface Tally {
  totals: FacilityTotals;
  connectionCost: number;
  farthest: number;
}

export interface Outcome extends Found, Tally, Pick<FilesStats, 'method'> {
  /** The labels of all points, in order. */
  labels: Name<LabelRecord>[];
  /** Where idle facilities were dropped after labelling: the new number for each label. */
  renumbered?: Uint32Array;
}

export function* labelRecords(
  folder: WorkFolder,
  { labels: names, renumbered }: Pick<Outcome, 'labels' | 'renumbered'>,
): Generator<LabelRecord & { first: number }> {
  let first = 0;
  for (const name of names) {
    const { labels, distances, weights } = folder.read(name);
    yield { first, labels: renumbered ? labels.map((label) => renumbered[label]) : labels, distances, weights };
    first += labels.length;
  }
}

/** Adds up in input order, so that the sums do not depend on how the input was cut. */
export async function tally(coordinator: Coordinator, names: Name<LabelRecord>[], count: number): Promise<Tally> {
  const [counts, costs] = [0, 1].map(() => new Float64Array(count));
  const evaluator = new Evaluator({ goal: { kind: 'count', count }, existingCount: 0 }, counts);
  let farthest = 0;
  for (const block of labelRecords(coordinator.folder, { labels: names })) {
    const { labels, distances, weights } = block;
    evaluator.add(block, { weights });
    for (let point = 0; point < labels.length; point++) {
      const weight = weights ? weights[point] : 1;
      counts[labels[point]]++;
      costs[labels[point]] += weight * distances[point];
      if (weight > 0 && distances[point] > farthest) farthest = distances[point];
    }
    await coordinator.checkpoint();
  }
  const { loads, connectionCost } = evaluator.result();
  return { totals: { counts, weights: loads, costs }, connectionCost, farthest };
}

export function costOf({ openingCost, connectionCost, totals }: Outcome, existingCount = 0): number {
  return openingCostsOf({ goal: { kind: 'price', price: openingCost }, existingCount }, totals.counts) + connectionCost;
}

/** A pass that gives every point its nearest facility. */
export async function labelAll(
  { coordinator, dataset, budget }: Job,
  stage: Stage,
  facilities: Matrix,
): Promise<Tally & Pick<Outcome, 'labels'>> {
  const places = await coordinator.folder.remember(`${stage.name}-places`, async () =>
    placesOf(facilities, dataset.metric),
  );
  const requests = consecutiveLots(dataset.points, budget.rowsOfLot).map((lot) => ({ lot, facilities: places }));
  const labels = await coordinator.tasks('label', stage, requests);
  coordinator.rowsRead += dataset.points;
  return { labels, ...(await tally(coordinator, labels, rowCount(facilities))) };
}

/** At a price, a new facility that the last labelling left without points only costs. */
export function withoutIdle(outcome: Outcome, existing: number): Outcome {
  const { coordinates, sites, totals } = outcome;
  const count = totals.counts.length;
  const isKept = (facility: number): boolean => facility < existing || totals.counts[facility] > 0;
  let kept = 0;
  const renumbered = Uint32Array.from({ length: count }, (_, facility) => (isKept(facility) ? kept++ : 0));
  if (kept === count) return outcome;
  const thin = (values: Float64Array): Float64Array =>
    values.filter((_, i) => isKept(Math.floor(i / (values.length / count))));
  return {
    ...outcome,
    renumbered,
    coordinates: thin(coordinates),
    sites: sites && thin(sites),
    totals: { counts: thin(totals.counts), weights: thin(totals.weights), costs: thin(totals.costs) },
  };
}
