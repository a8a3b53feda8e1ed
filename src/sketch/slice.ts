/** Part of the cost, in units of the price. */
export interface Slice {
  cost: number;
  /** From sampling. */
  variance: number;
  /** The size of an error that a larger sample would not average away. */
  doubt: number;
}

export function addSlices(a: Slice, b: Slice): Slice {
  return { cost: a.cost + b.cost, variance: a.variance + b.variance, doubt: a.doubt + b.doubt };
}

export function errorOf({ variance, doubt }: Slice): number {
  return Math.sqrt(variance + doubt * doubt);
}

/** A group that should give twice this many draws gives none one time in twenty. */
export const UNSEEN_DRAWS = 1.5;
