// Draws a weighted sample of a lot. Rows that are heavy or far from the rest are likelier, so that small clusters show.
import type { Session } from '../../backend/session.js';
import { pick, sumOf } from '../../problem/groups.js';
import { copyRows, rowCount, selectRows } from '../../problem/points.js';
import type { Matrix, Metric } from '../../problem/types.js';
import { sampleBySize } from '../../solve/layout/sample.js';
import type { Rows } from '../input/dataset.js';
import { LOT, type Lot, pointsOf, rangesOf } from '../input/lots.js';
import { SAMPLE } from '../parameters.js';
import { count, fields } from '../work/shape.js';
import { attachRows, firstRows } from './cloud.js';
import type { TaskKind } from './task.js';

export interface Drawn {
  rows: Uint32Array;
  /** The weight that each row stands for. */
  weights: Float64Array;
  /** The number of rows that each stands for. */
  shares: Float64Array;
}

export interface SampleRecord extends Omit<Drawn, 'rows'> {
  size: number;
  coordinates: Matrix['data'];
  /** Each row's position among all points. */
  points: Float64Array;
  /** Over the whole lot: the sum of the weights, and of their squares. */
  weight: number;
  squares: number;
}

export const sample: TaskKind<{ lot: Lot; wanted: number }, SampleRecord> = {
  request: fields({ lot: LOT, wanted: count }),
  run: ({ lot, wanted }, { dataset, withLot }) =>
    withLot(lot, async (all, session) => {
      const { rows, weights, shares } = await drawRows(session, all, dataset.metric, wanted);
      return {
        size: rows.length,
        coordinates: copyRows(all.points, rows).data,
        points: pick(pointsOf(rangesOf(lot, dataset.points)), rows),
        weights,
        shares,
        weight: all.weights ? sumOf(all.weights) : rowCount(all.points),
        squares: all.weights?.reduce((sum, weight) => sum + weight * weight, 0) ?? rowCount(all.points),
      };
    }),
};

/** About `wanted` distinct rows. */
export async function drawRows(session: Session, all: Rows, metric: Metric, wanted: number): Promise<Drawn> {
  const prepared = await attachRows(session, all, metric);
  const { points, weights } = prepared.cloud;
  const copies = new Float64Array(weights.length);
  for (const point of prepared.rowOfInput) copies[point]++;

  const pivots: number[] = [];
  const affordable = Math.min(SAMPLE.pivotNumbers / points.dimensions, weights.length / SAMPLE.rowsPerPivot);
  sampleBySize(copies, Math.ceil(affordable), session.random, (point) => pivots.push(point));
  const centres = selectRows(points, pivots.length > 0 ? pivots : [0]);
  const { distances } = await prepared.resident.nearest(centres, { accuracy: 'close' });
  const costs = distances.map((distance, point) => distance * weights[point]);
  const [allCost, allWeight] = [sumOf(costs) || 1, sumOf(weights) || 1];
  const sizes = costs.map(
    (cost, point) => cost / allCost + weights[point] / allWeight + SAMPLE.evenShare / weights.length,
  );

  const taken: number[] = [];
  const chances: number[] = [];
  sampleBySize(sizes, wanted, session.random, (point, chance) => {
    taken.push(point);
    chances.push(chance);
  });
  return {
    rows: pick(firstRows(prepared), taken),
    weights: pick(weights, taken).map((weight, i) => weight / chances[i]),
    shares: pick(copies, taken).map((rows, i) => rows / chances[i]),
  };
}
