// One step towards a cluster's geometric median.
import { rowOf } from '../../problem/points.js';
import type { Matrix } from '../../problem/types.js';

/** What draws a centre towards its cluster's geometric median. */
export interface WeiszfeldTerms {
  /** The member with the greatest Weiszfeld weight, which is its weight over its distance. */
  anchor: ArrayLike<number>;
  anchorWeight: number;
  /** The sum of Weiszfeld weight · (member − centre) over the other members. */
  force: Float64Array;
  /** The sum of the other members' Weiszfeld weights. A smaller value lengthens the step. */
  stiffness: number;
}

/** The terms of some rows of `points`. `weights` and `lengths`, which are those to `centre`, have an entry for each. */
export function weiszfeldTerms(
  points: Matrix,
  rows: ArrayLike<number>,
  { weights, lengths }: Record<'weights' | 'lengths', Float64Array>,
  centre: Float64Array,
): WeiszfeldTerms {
  const { data, dimensions } = points;
  let anchor = 0;
  for (let i = 1; i < rows.length; i++) if (weights[i] * lengths[anchor] > weights[anchor] * lengths[i]) anchor = i;
  const force = new Float64Array(dimensions);
  let anchorWeight = 0;
  let stiffness = 0;
  for (let i = 0; i < rows.length; i++) {
    if (rows[i] === rows[anchor] || lengths[i] === 0) {
      anchorWeight += weights[i];
      continue;
    }
    const weiszfeldWeight = weights[i] / lengths[i];
    const start = rows[i] * dimensions;
    stiffness += weiszfeldWeight;
    for (let axis = 0; axis < dimensions; axis++) force[axis] += weiszfeldWeight * (data[start + axis] - centre[axis]);
  }
  return { anchor: rowOf(points, rows[anchor]), anchorWeight, force, stiffness };
}

/**
 * Moves `centre` one Weiszfeld step, and overwrites `force`. Plain steps stall near a member, so this one minimises the
 * anchor's exact cost plus a quadratic bound on the others'. Returns false if that puts the centre on the anchor.
 */
export function stepWithAnchor(
  centre: Float64Array,
  { anchor, anchorWeight, force, stiffness }: WeiszfeldTerms,
): boolean {
  // Dividing by a weight keeps the squares in range.
  const unit = anchorWeight || stiffness;
  let squares = 0;
  for (let axis = 0; axis < centre.length; axis++) {
    force[axis] += stiffness * (centre[axis] - anchor[axis]);
    squares += (force[axis] / unit) ** 2;
  }
  const share = 1 - anchorWeight / unit / Math.sqrt(squares);
  const leavesAnchor = share > 0 && stiffness > 0;
  if (!leavesAnchor) centre.set(anchor);
  else for (let axis = 0; axis < centre.length; axis++) centre[axis] = anchor[axis] + (share * force[axis]) / stiffness;
  return leavesAnchor;
}
