// What each effort spends outside the searches, which have parameters of their own.
import type { FiniteEffort } from '../problem/types.js';

export interface Budget {
  /** The most axes of the map. */
  widestMap: number;
  /** Median steps at the end, for a large input. */
  medianSteps: number;
  /** The arithmetic that a small input may spend on more median steps, in rough operations. */
  medianWork: number;
}

export const BUDGETS: Record<FiniteEffort, Budget> = {
  fast: { widestMap: 32, medianSteps: 1, medianWork: 1.5e4 },
  default: { widestMap: 64, medianSteps: 3, medianWork: 1e5 },
  best: { widestMap: 128, medianSteps: 16, medianWork: 1.6e6 },
};

/** Small inputs afford enough steps to converge. */
export function medianStepsFor(budget: Budget, clients: number, dimensions: number): number {
  const affordable = Math.floor(budget.medianWork / (clients * (16 + dimensions)));
  return Math.max(budget.medianSteps, Math.min(200, affordable));
}
