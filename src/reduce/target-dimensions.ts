// How many dimensions the Gaussian map needs.
import { UflError } from '../problem/errors.js';
import type { Run } from '../problem/run.js';
import type { Matrix } from '../problem/types.js';
import { measureDoubling } from './doubling-dimension.js';

export const DEFAULT_EPSILON = 0.1;
const DEFAULT_DELTA = 0.1;
/** The map stretches data that lies along one line by 1 ± 1/√(2m), whatever its doubling dimension. */
const CHANCE_FACTOR = 0.5;
/** In more dimensions the optimum gains from the distances that happen to shrink. Calibrated by bench/theorem.js. */
const DOUBLING_FACTOR = 0.04;

/** The dimension of a Gaussian map: given, or chosen from an accuracy. */
export interface ReductionOptions {
  /**
   * At the input's dimension or above, the points stay as they are. Default:
   * chosen from `epsilon`, `delta` and the doubling dimension.
   */
  targetDimensions?: number;
  /** The relative error that the optimal cost may take. Default 0.1. */
  epsilon?: number;
  /** The chance of a larger error. Default 0.1. */
  delta?: number;
}

/** Theorem 1.1's O(ε⁻²·ddim·log(ddim / δε)), with measured constants. */
function dimensionsFor(doubling: number, epsilon = DEFAULT_EPSILON, delta = DEFAULT_DELTA): number {
  return Math.ceil((CHANCE_FACTOR * Math.log(1 / delta) + DOUBLING_FACTOR * doubling) / epsilon ** 2);
}

/** At most the points' own dimension. */
export async function chooseDimensions(
  points: Matrix,
  { targetDimensions, epsilon, delta }: ReductionOptions,
  run: Run,
): Promise<number> {
  if (targetDimensions !== undefined && (epsilon ?? delta) !== undefined) {
    throw new UflError(
      'invalid-option',
      `targetDimensions cannot be combined with ${epsilon === undefined ? 'delta' : 'epsilon'}, which only serves to choose it.`,
    );
  }
  const least = targetDimensions ?? dimensionsFor(0, epsilon, delta);
  if (targetDimensions !== undefined || least >= points.dimensions) return Math.min(least, points.dimensions);
  return Math.min(dimensionsFor(await measureDoubling(points, run), epsilon, delta), points.dimensions);
}
