import type { Space } from './scan.js';

/** What one pass over all sites works on. */
export interface Pass {
  /** Lowered in place until no site's load exceeds its price. */
  radii: Float64Array;
  /** No radius exceeds it. The same object comes back for as long as it is unchanged. */
  reach: Float64Array;
  /** The price of a site that has none of its own. */
  level: number;
  /** How much of `level` may be given away at a place to finish sooner. */
  tolerance: number;
}

/** A site at which a pass had to take `excess` off the load. */
export interface Overload {
  site: number;
  excess: number;
}

/** Every place where a new facility may stand. */
export interface Sites {
  readonly space: Space;
  /** A price for each site, where they differ. */
  readonly prices?: Float64Array;
  /** Sites to try before the first pass, besides the solution's. */
  readonly samples: number[];
  /** Whether a pass is much cheaper while `reach` stays the same. */
  readonly keepsColumns: boolean;
  /** A guess at the steps of work in a pass, for reports of progress. */
  readonly passSteps: number;
  /** Makes the radii feasible. */
  enforce(pass: Pass): Promise<Overload[]>;
}
