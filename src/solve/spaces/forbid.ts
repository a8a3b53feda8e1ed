// Searches that cannot leave a pair out give it a cost above anything that using it could save.
import { sumOf } from '../../problem/groups.js';
import type { Goal } from '../../problem/problem.js';

/** `dearest` is the greatest allowed cost. A weightless client gets a trace of weight, to be served too. */
export function forbidding(
  dearest: number,
  weights: Float64Array,
  goal?: Goal,
): { forbidden: number; weights: Float64Array } {
  const leastWeight = weights.reduce((least, weight) => (weight > 0 ? Math.min(least, weight) : least), Infinity);
  const lightest = leastWeight * (weights.includes(0) ? 1e-6 : 1);
  const prices = goal?.kind === 'price' ? (goal.sitePrices ?? Float64Array.of(goal.price)) : new Float64Array(0);
  const dearestPrice = prices.reduce((most, price) => Math.max(most, price), 0);
  return {
    forbidden: (4 * (dearestPrice + dearest * sumOf(weights)) || 1) / lightest,
    weights: weights.map((weight) => weight || lightest),
  };
}
