// What each effort spends. Budgets count operations, not seconds, so that a seed gives one result on every machine.
import type { FiniteEffort } from '../problem/types.js';

export interface Budget {
  rounds: number;
  /** More rounds are added while one gains more than this share of the cost. */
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

export const BUDGETS: Record<FiniteEffort, Budget> = {
  fast: { rounds: 2, stillGaining: 0.02, work: 0.15, heat: 0, widestMap: 32, clientsPerFacility: 64, medianSteps: 1 },
  default: {
    rounds: 6,
    stillGaining: 0.003,
    work: 1,
    heat: 0.01,
    widestMap: 64,
    clientsPerFacility: 192,
    medianSteps: 3,
  },
  best: {
    rounds: 40,
    stillGaining: 0.001,
    work: 16,
    heat: 0.02,
    widestMap: 128,
    clientsPerFacility: 1024,
    medianSteps: 16,
  },
};

/** Small inputs afford enough steps to converge. */
export function medianStepsFor(budget: Budget, clients: number, dimensions: number): number {
  return Math.max(budget.medianSteps, Math.min(200, Math.floor((budget.work * 1e5) / (clients * (16 + dimensions)))));
}
