// `--standardize` measures each column in its own standard deviations, so that no unit outweighs the others.
import { Option } from 'commander';
import { UflError } from '../problem/errors.js';
import { rowCount } from '../problem/points.js';
import type { Matrix, Metric } from '../problem/types.js';

export const standardizeOption = (): Option =>
  new Option('--standardize', 'give each column the same say; distances are then in standard deviations');

/** The units in which a problem is solved. */
export interface Units {
  toSolver(places: Matrix): Matrix;
  toInput(places: Matrix): Matrix;
}

const AS_GIVEN: Units = { toSolver: (places) => places, toInput: (places) => places };

export function unitsFor(points: Matrix, metric: Metric, standardize?: boolean): Units {
  if (!standardize) return AS_GIVEN;
  if (metric !== 'euclidean' && metric !== 'manhattan')
    throw new UflError(
      'invalid-option',
      `--standardize needs --metric euclidean or manhattan, but the metric is ${metric}.`,
    );
  const { means, spreads } = momentsOf(points);
  const mapped = ({ data, dimensions }: Matrix, map: (value: number, axis: number) => number): Matrix => ({
    data: data.map((value, i) => map(value, i % dimensions)),
    dimensions,
  });
  return {
    toSolver: (places) => mapped(places, (value, axis) => (value - means[axis]) / spreads[axis]),
    // The round trip leaves noise in the last digits.
    toInput: (places) => mapped(places, (value, axis) => Number((value * spreads[axis] + means[axis]).toPrecision(14))),
  };
}

/** By Welford's method. A constant column gets a spread of 1. */
function momentsOf(points: Matrix): Record<'means' | 'spreads', Float64Array> {
  const { data, dimensions } = points;
  const count = rowCount(points);
  const [means, squares] = [new Float64Array(dimensions), new Float64Array(dimensions)];
  for (let row = 0; row < count; row++) {
    for (let axis = 0; axis < dimensions; axis++) {
      const value = data[row * dimensions + axis];
      const step = value - means[axis];
      means[axis] += step / (row + 1);
      squares[axis] += step * (value - means[axis]);
    }
  }
  return { means, spreads: squares.map((sum) => Math.sqrt(sum / count) || 1) };
}
