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
