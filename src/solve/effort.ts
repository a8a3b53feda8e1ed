// What each effort spends. Budgets count operations, not seconds, so that a seed gives one result on every machine.
import type { Effort } from '../problem/types.js';

export const TUNE: Record<string, number> = {
  size: 12, ring: 10, coverage: 2, floor: 1, trials: 12, focus: 4, patience: 4, tolerance: 1e-4, part: 64, heat: 1, work: 0.35, rounds: 1, cap: 1, polish: 1,
  ...JSON.parse(globalThis.process?.env?.TUNE ?? '{}'),
};

export interface Budget {
  rounds: number;
  /** Up to as many rounds again are added while one gains more than this share of the cost. */
  stillGaining: number;
  /** In units of the default effort's. */
  work: number;
  /** The loss that a trial may bring at first, as a share of a facility's worth. */
  heat: number;
  widestMap: number;
  clientsPerFacility: number;
  /** Median steps at the end, for a large input. */
  medianSteps: number;
}

export const BUDGETS: Record<Effort, Budget> = {
  fast: { rounds: 2, stillGaining: 0.02, work: 0.15, heat: 0, widestMap: 32, clientsPerFacility: 128, medianSteps: 2 },
  default: { rounds: 6, stillGaining: 0.003, work: 1, heat: 0.01, widestMap: 64, clientsPerFacility: 256, medianSteps: 4 },
  best: { rounds: 30, stillGaining: 0.001, work: 14, heat: 0.02, widestMap: 128, clientsPerFacility: 1024, medianSteps: 12 },
};

const WORK_PER_CLIENT = 100_000;
/** Beyond this many clients the search gets less for each. */
const KNEE = 30_000;
/** With fewer facilities than a region holds there is less to try. */
const REGION = 12;
const LEAST_WORK = 2e7;

/** The search's budget for one round. */
export function workFor(budget: Budget, clients: number, dimensions: number, facilities: number): number {
  const generous = Math.min(1, (facilities + 1) / REGION) * WORK_PER_CLIENT * Math.min(clients, Math.sqrt(KNEE * clients)) * (1 + (Math.min(1, clients / KNEE) * Math.min(dimensions, 128)) / 64);
  const everyRegionOnce = TUNE.floor * clients * (500 + 30 * dimensions);
  return Math.max(everyRegionOnce, (TUNE.work * budget.work * Math.max(LEAST_WORK, generous)) / (budget.rounds * TUNE.rounds));
}

/** Small inputs afford enough steps to converge. */
export function medianStepsFor(budget: Budget, clients: number, dimensions: number): number {
  return Math.max(budget.medianSteps * TUNE.polish, Math.min(200, Math.floor((budget.work * 5e5) / (clients * (16 + dimensions)))));
}
