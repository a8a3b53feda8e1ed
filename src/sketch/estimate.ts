// Reads the tables, and joins the regions' slices of the charges to the sample's.
import { callAlone } from '../backend/engine.js';
import { UflError } from '../problem/errors.js';
import { posePoints } from '../problem/pose.js';
import { Run } from '../problem/run.js';
import type { Assignment, CallOptions } from '../problem/types.js';
import { solveProblem } from '../solve/solve.js';
import { isPossibleCell } from './cells.js';
import { PRIME } from './field.js';
import { LEVELS } from './layout.js';
import { levelCosts } from './level-costs.js';
import { costBelow, hiddenPoints, toClusters, toSample, type Sample } from './sample.js';
import { type Shape, shapeOf } from './shape.js';
import { addSlices, errorOf } from './slice.js';
import type { Tables } from './tables.js';

/** What `CostSketch.estimate` gives. */
export interface SketchEstimate {
  /** The estimated optimal cost of the points that are inserted and not deleted. */
  cost: number;
  /**
   * The sketch's own estimate of its standard error, over `cost`: at most 0.075, and no bound.
   * 0 where it could solve for all the points.
   */
  relativeError: number;
  /** Insertions less deletions. */
  points: number;
}

/** Options of `CostSketch.estimate`. */
export type SketchEstimateOptions = Pick<CallOptions, 'signal' | 'threads'>;

/** The largest standard error of an estimate that is given. Twice this is the 15% that a refusal speaks of. */
const MOST_ERROR = 0.075;
/**
 * A map to 128 dimensions stretches a line by 1 ± 1/16, and distances make half of its cost; a plane comes to the same.
 */
const ROW_MAP_ERROR = 0.03;
/**
 * This far below the reach at which one sampled row pays for a facility, the rows that were missed no longer matter.
 */
const SPARE_LEVELS = 7;
/** Above this measured dimension, a little more memory seldom helps. */
const HIGH_DIMENSION = 4.5;

export async function estimate(tables: Tables, options: SketchEstimateOptions): Promise<SketchEstimate> {
  const { count, settings, layout, gridMap } = tables;
  if (count > PRIME / 2)
    throw new UflError(
      'too-large',
      `The sketch holds ${count} points, but can estimate for at most ${Math.floor(PRIME / 2)}.`,
    );
  // All is read before the first await, so that later updates do not reach this estimate.
  const [points, regions, census] = [tables.points, tables.regions, tables.census].map((table) => table.recover());
  if (
    count < 0 ||
    points.overdrawn ||
    regions.overdrawn ||
    census.overdrawn ||
    !regions.entries.every(isPossibleCell)
  ) {
    throw new UflError(
      'invalid-input',
      'A point was deleted more often than it was inserted. A deletion must repeat the coordinates of an insertion exactly.',
    );
  }
  const mapError = layout.rowDimensions < settings.dimensions && count > 1 ? ROW_MAP_ERROR : 0;
  const sample = toSample(points, layout.rowDimensions);
  const solution = await solveSample(sample, settings.openingCost, options);
  if (sample.rate === 1) return { cost: solution.cost, relativeError: mapError, points: count };

  const run = new Run(options);
  const shape = await shapeOf(sample.rows, gridMap, run);
  const levels = Math.min(LEVELS, Math.ceil(SPARE_LEVELS + Math.log2(sample.copies / sample.rate)));
  const slices = await levelCosts({ regions, census, count, shape }, levels, run);
  const clusters = toClusters(sample, solution, settings.openingCost);
  const hidden = hiddenPoints(points, sample);

  // The sample takes over from the regions at the level that leaves the least error.
  const totals = Array.from({ length: levels + 1 }, (_, split) =>
    slices.slice(0, split).reduce(addSlices, costBelow(2 ** -split, clusters, sample, count, hidden)),
  );
  const best = totals.reduce((a, b) => (errorOf(b) < errorOf(a) ? b : a));
  const relativeError = Math.hypot(errorOf(best) / best.cost, mapError);
  if (!(relativeError <= MOST_ERROR)) throw refusal(settings.memory, count, shape);
  return { cost: best.cost * settings.openingCost, relativeError, points: count };
}

async function solveSample(
  { rows, weights }: Sample,
  openingCost: number,
  { signal, threads }: SketchEstimateOptions,
): Promise<Assignment & { cost: number }> {
  if (weights.length === 0) return { cost: 0, labels: new Uint32Array(), distances: new Float64Array() };
  const problem = posePoints(rows, { weights, openingCost });
  return callAlone({ signal, threads }, undefined, (session) => solveProblem(session, problem, { effort: 'fast' }));
}

function refusal(memory: number, count: number, { dimension }: Shape): UflError {
  const advice =
    dimension > HIGH_DIMENSION
      ? 'They spread in many dimensions, where it may take memory for a large share of them.'
      : 'Sketch them again with more memory.';
  return new UflError(
    'over-budget',
    `A sketch of ${memory} bytes cannot support an estimate within 15% for these ${count} points. ${advice}`,
  );
}
