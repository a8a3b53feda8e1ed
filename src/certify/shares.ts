// The best solution also serves any share of the clients. So if m shares each pay 1/m of every price, their bounds add
// up to one for the whole. Where a share's own points stand for all places, that takes 1/m of the pairs.
import { pick } from '../problem/groups.js';
import { copyRows } from '../problem/points.js';
import type { Goal, PointProblem, Problem } from '../problem/problem.js';
import { clientsOf, existingCount, type Incumbent, isBoxed } from './relaxation.js';

/**
 * The least size of a share. With few clients for each facility it has cheaper solutions of its own, which loosens the
 * sum.
 */
const CLIENTS = { least: 10_000, perFacility: 32 };

export interface Share<Kind extends Problem = Problem> {
  problem: Kind & { goal: Goal };
  solution: Incumbent;
}

/** How many shares pay, and a function that makes each when its turn comes. */
export function sharesOf(whole: Share): { count: number; at(index: number): Share } {
  const { problem, solution } = whole;
  if (problem.kind !== 'points' || problem.sites !== 'anywhere' || isBoxed(problem))
    return { count: 1, at: () => whole };
  const { rows } = clientsOf(problem, solution);
  const count = Math.max(1, Math.floor(rows.length / Math.max(CLIENTS.least, CLIENTS.perFacility * solution.count)));
  // The rows are in order of facility, so dealing them out gives each share a like part of every cluster.
  return {
    count,
    at: (index) =>
      count === 1
        ? whole
        : shareOf(
            { problem, solution },
            rows.filter((_row, place) => place % count === index),
            count,
          ),
  };
}

/** The problem of these rows alone, as one of `count` shares. */
export function shareOf(
  { problem, solution }: Share<PointProblem>,
  rows: Uint32Array,
  count: number,
): Share<PointProblem> {
  const goal: Goal =
    problem.goal.kind === 'price' ? { kind: 'price', price: problem.goal.price / count } : problem.goal;
  const weights = problem.weights && pick(problem.weights, rows);
  const distances = pick(solution.distances, rows);
  const paid = goal.kind === 'price' ? goal.price * (solution.count - existingCount(problem)) : 0;
  const cost = distances.reduce((sum, distance, client) => sum + (weights?.[client] ?? 1) * distance, paid);
  return {
    problem: { ...problem, points: copyRows(problem.points, rows), weights, goal },
    solution: { ...solution, labels: pick(solution.labels, rows), distances, cost },
  };
}
