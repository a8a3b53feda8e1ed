// Draws a weighted sample of a lot. Rows that are heavy or far from the rest are likelier, so that small clusters show.
import type { Session } from '../../backend/session.js';
import { pick, sumOf } from '../../problem/groups.js';
import { copyRows, selectRows } from '../../problem/points.js';
import { Random } from '../../problem/random.js';
import type { Matrix, Metric } from '../../problem/types.js';
import { sampleBySize } from '../../solve/layout/sample.js';
import type { Dataset, Rows } from '../input/dataset.js';
import { LOT, type Lot, pointsOf, rangesAt, rangesOf } from '../input/lots.js';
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
  rowsRead: number;
  coordinates: Matrix['data'];
  /** Each row's position among all points. */
  points: Float64Array;
  /** Over the whole lot: the sum of the weights, and of their squares. */
  weight: number;
  squares: number;
}

export const sample: TaskKind<{ lot: Lot; wanted: number }, SampleRecord> = {
  request: fields({ lot: LOT, wanted: count }),
  run({ lot, wanted }, { dataset, seed, withRows }) {
    const ranges = rangesOf(lot, dataset.points);
    const inLot = pointsOf(ranges);
    const positions = isDrawnBlind(dataset) ? evenlyFrom(inLot, wanted, new Random(seed)) : inLot;
    const factor = inLot.length / positions.length;
    return withRows(factor > 1 ? rangesAt(positions) : ranges, async (all, session) => {
      const { rows, weights, shares } = await drawRows(session, all, dataset.metric, wanted);
      return {
        size: rows.length,
        coordinates: copyRows(all.points, rows).data,
        points: pick(positions, rows),
        weights: weights.map((weight) => factor * weight),
        shares: shares.map((share) => factor * share),
        rowsRead: positions.length,
        weight: all.weights ? sumOf(all.weights) : inLot.length,
        squares: all.weights?.reduce((sum, weight) => sum + weight * weight, 0) ?? inLot.length,
      };
    });
  },
};

/** A few pivots say little about long rows, so without weights only the rows that are drawn are read. */
function isDrawnBlind({ weighted, dimensions }: Dataset): boolean {
  return !weighted && SAMPLE.pivotNumbers / dimensions < SAMPLE.fewestPivots;
}

/** One from each of `wanted` equal stretches. */
function evenlyFrom(points: Float64Array, wanted: number, random: Random): Float64Array {
  if (wanted >= points.length) return points;
  const startOf = (stretch: number): number => Math.floor((stretch * points.length) / wanted);
  return Float64Array.from(
    { length: wanted },
    (_, i) => points[startOf(i) + random.below(startOf(i + 1) - startOf(i))],
  );
}

/** About `wanted` distinct rows. */
export async function drawRows(session: Session, all: Rows, metric: Metric, wanted: number): Promise<Drawn> {
  const prepared = await attachRows(session, all, metric);
  const { points, weights } = prepared.cloud;
  const copies = new Float64Array(weights.length);
  for (const point of prepared.rowOfInput) copies[point]++;

  if (wanted >= weights.length) return { rows: firstRows(prepared), weights, shares: copies };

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
