// Small changes to a problem, whose effect on the best cost is known.
import { range } from '../../test/support/plain.js';
import { rowAt } from '../judges/space.js';

export const OUTLIERS = 5;

export const changed = (problem, options) => ({ ...problem, options: { ...problem.options, ...options } });

/** A row that no client would choose: `factor` times the data's width away, or as far as a sphere has room for. */
export function farRow({ input, options }, factor) {
  const { data, dimensions } = input;
  const first = Array.from(rowAt(input, 0));
  if (options.metric === 'haversine') return [-first[0], first[1] - 180 * (Math.sign(first[1]) || 1)];
  if (options.metric === 'cosine') return first.map((value) => -value);
  let width = 0;
  for (let start = 0; start < data.length; start += dimensions)
    for (let axis = 0; axis < dimensions; axis++) width = Math.max(width, Math.abs(data[start + axis] - first[axis]));
  return first.map((value) => value + factor * width);
}

/** The problem with a few more clients of weight 1, far from the others and from each other, and their penalties. */
export function withOutliers(problem, factor) {
  const { data, dimensions } = problem.input;
  const first = rowAt(problem.input, 0);
  const far = farRow(problem, factor);
  const longer = new data.constructor(data.length + OUTLIERS * dimensions);
  longer.set(data);
  for (let at = 0; at < OUTLIERS; at++) {
    const row = far.map((value, axis) => value + at * (value - first[axis]));
    longer.set(row, data.length + at * dimensions);
  }
  const extend = (values) => values && [...values, ...range(OUTLIERS, () => 1)];
  const { weights, demands, penalty } = problem.options;
  const options = { ...problem.options, weights: extend(weights), demands: extend(demands) };
  return { problem: { ...problem, input: { data: longer, dimensions }, options }, added: OUTLIERS * penalty };
}
