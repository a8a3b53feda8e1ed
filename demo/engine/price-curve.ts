import type { Solver } from 'ufl-webgpu';
import type { Job } from './jobs.js';
import { Posed, type Question } from './question.js';

export interface CurvePoint {
  price: number;
  count: number;
  /** The cost without the facilities' prices. */
  serviceCost: number;
  /** Whether this is the price that the solver would choose. */
  suggested: boolean;
}

/** Solutions over the range of prices that `sweep` chooses. */
export async function priceCurve(solver: Solver, question: Question, job: Job): Promise<CurvePoint[]> {
  const { problem, limits, fixed } = new Posed(question);
  const { points } = question.dataset;
  const rows = await solver.sweep(points, undefined, { ...problem, ...job });
  const isLimited = Object.values(limits).some((limit) => limit !== undefined);
  const curve = [];
  for (const row of rows) {
    const { openingCost } = row;
    // A sweep knows no limits, so under them each of its prices is solved again.
    const { count, cost } = isLimited
      ? await solver.solve(points, { ...problem, ...limits, ...job, openingCost })
      : row;
    const serviceCost = Math.max(0, cost - openingCost * (count - fixed.length));
    curve.push({ price: openingCost, count, serviceCost, suggested: row.suggested ?? false });
  }
  return curve;
}
