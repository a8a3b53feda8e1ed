import { callAlone } from '../backend/engine.js';
import { UflError } from '../problem/errors.js';
import { posePoints } from '../problem/pose.js';
import { Run } from '../problem/run.js';
import type { Assignment, CallOptions } from '../problem/types.js';
import { solveProblem } from '../solve/solve.js';
import { PRIME } from './field.js';
import { FULL_LEVELS, LEVELS } from './layout.js';
import { levelCosts, type Slice } from './level-costs.js';
import { costBelow, hiddenPoints, stretchOf, toClusters, toSample, type Sample } from './sample.js';
import type { Tables } from './tables.js';

/** What `CostSketch.estimate` gives. */
export interface SketchEstimate {
  /** The estimated optimal cost of the points that are inserted and not deleted. */
  cost: number;
  /** The sketch's own estimate of its standard error, over `cost`. It is no bound. */
  relativeError: number;
  /** Insertions less deletions. */
  points: number;
}

/** Options of `CostSketch.estimate`. */
export type SketchEstimateOptions = Pick<CallOptions, 'signal' | 'threads'>;

/** Two of these make 15%. */
const MOST_ERROR = 0.075;

export async function estimate(tables: Tables, options: SketchEstimateOptions): Promise<SketchEstimate> {
  const { count, settings, layout, gridMap } = tables;
  if (count > PRIME / 2) throw new UflError('too-large', `The sketch holds ${count} points, but can estimate for at most ${Math.floor(PRIME / 2)}.`);
  // All is read before the first await, so that later updates do not reach this estimate.
  const [points, regions, census] = [tables.points, tables.regions, tables.census].map((table) => table.recover());
  if (count < 0 || points.overdrawn || regions.overdrawn || census.overdrawn) {
    throw new UflError('invalid-input', 'A point was deleted more often than it was inserted. A deletion must repeat the coordinates of an insertion exactly.');
  }
  const sample = toSample(points, layout.rowDimensions);
  const solution = await solveSample(sample, settings.openingCost, options);
  if (sample.rate === 1) return { cost: solution.cost, relativeError: 0, points: count };

  const clusters = toClusters(sample, solution, settings.openingCost);
  const hidden = hiddenPoints(points, sample);
  const levels = Math.min(LEVELS, Math.ceil(FULL_LEVELS + 4 + Math.log2(sample.copies / sample.rate)));
  const slices = await levelCosts(regions, census, levels, stretchOf(gridMap, sample), sample.copies, new Run(options));

  // The sample takes over from the regions at the level that leaves the least error.
  let best = { cost: 0, error: Infinity, split: 0 };
  for (let split = 0; split <= levels; split++) {
    const { cost, variance, doubt } = total([...slices.slice(0, split), costBelow(2 ** -split, clusters, sample, count, hidden)]);
    const error = Math.sqrt(variance + doubt * doubt);
    if (error < best.error) best = { cost, error, split };
  }
  const relativeError = best.error / best.cost;
  if (!(relativeError <= MOST_ERROR)) {
    throw new UflError('over-budget', `A sketch of ${settings.memory} bytes cannot support an estimate for these ${count} points. Sketch them again with more memory.`);
  }
  return { cost: best.cost * settings.openingCost, relativeError, points: count };
}

async function solveSample({ rows, weights }: Sample, openingCost: number, { signal, threads }: SketchEstimateOptions): Promise<Assignment & { cost: number }> {
  if (weights.length === 0) return { cost: 0, labels: new Uint32Array(), distances: new Float64Array() };
  const problem = posePoints(rows, { weights, openingCost });
  return callAlone({ signal, threads }, undefined, (session) => solveProblem(session, problem, { effort: 'fast' }));
}

function total(slices: Slice[]): Slice {
  return slices.reduce((a, b) => ({ cost: a.cost + b.cost, variance: a.variance + b.variance, doubt: a.doubt + b.doubt }));
}
