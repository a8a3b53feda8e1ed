// Solves rows that fit the memory, by the ordinary pipeline.
import type { Session } from '../../backend/session.js';
import { posePoints } from '../../problem/pose.js';
import type { FiniteEffort, Matrix, Metric, Solution } from '../../problem/types.js';
import { solveProblem } from '../../solve/solve.js';
import type { Rows } from '../input/dataset.js';
import { type Name, nameOf, type WorkFolder } from '../work/folder.js';
import { fields, index, oneOf, optional, real } from '../work/shape.js';
import type { LabelRecord } from './label.js';
import type { TaskKind } from './task.js';

/** What is asked, apart from the points. */
export interface Ask {
  openingCost?: number;
  k?: number;
  sites: 'anywhere' | 'points';
  effort: FiniteEffort;
  /** In the caller's coordinates. */
  existing?: Name<Matrix>;
}

export const ASK = fields<Ask>({
  openingCost: optional(real),
  k: optional(index),
  sites: oneOf(['anywhere', 'points']),
  effort: oneOf(['fast', 'default', 'best']),
  existing: optional(nameOf<Matrix>()),
});

/** Facilities in the caller's coordinates. */
export interface Found {
  coordinates: Float64Array;
  /** Where they stand at points: the position of each among all points, or -1 for an existing one. */
  sites?: Float64Array;
  openingCost: number;
  /** Of the solve in memory that found them. */
  how: Pick<Solution, 'backend' | 'stats'>;
}

export const existingOf = (folder: WorkFolder, { existing }: Ask): Matrix | undefined =>
  existing === undefined ? undefined : folder.read(existing);

export function solveRows(
  session: Session,
  { points, weights }: Rows,
  metric: Metric,
  { openingCost, k, sites, effort }: Ask,
  existing?: Matrix,
): Promise<Solution> {
  const problem = posePoints(points, { weights, metric, openingCost, k, sites, existing });
  return solveProblem(session, problem, { effort }) as Promise<Solution>;
}

/** `pointOf` gives a row's position among all points. */
export function foundIn(solution: Solution, pointOf: (row: number) => number): Found {
  const { facilities, sites, openingCost, backend, stats } = solution;
  return {
    coordinates: facilities.data,
    sites: sites && Float64Array.from(sites, (row) => (row < 0 ? -1 : pointOf(row))),
    openingCost,
    how: { backend, stats },
  };
}

/** The whole input at once. */
export const solve: TaskKind<Ask, Found & LabelRecord> = {
  request: ASK,
  run: (ask, { dataset, folder, compute }) =>
    dataset.withRows([[0, dataset.points]], undefined, (rows) =>
      compute({ count: dataset.points, dimensions: dataset.dimensions }, async (session) => {
        const solution = await solveRows(session, rows, dataset.metric, ask, existingOf(folder, ask));
        const { labels, distances } = solution;
        return { ...foundIn(solution, (row) => row), labels, distances, weights: rows.weights };
      }),
    ),
};
