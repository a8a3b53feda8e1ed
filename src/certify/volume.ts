// Raises a Lagrangian bound by the volume algorithm (Barahona and Anbil): steps along a running mean of subgradients.
// Each client bids an amount for being served. The same mean of the open sites nears a fractional solution.
import type { Run } from '../problem/run.js';

/** The stride grows on success, and decays after each `patience` failures in a row. */
const STRIDE = { most: 1.5, least: 1e-6, growth: 1.15, decay: 0.66, patience: 8 };

/** A problem in which clients need not be served exactly once. */
export interface Oracle {
  /** By client: no bid may pass it. */
  readonly ceilings: Float64Array;
  /** After `evaluate`: how often each client is served, and how far each site is open. */
  readonly served: Float64Array;
  readonly opened: ArrayLike<number>;
  /** The work so far. */
  readonly steps: number;
  /** The bound that these bids prove. */
  evaluate(bids: Float64Array): number | Promise<number>;
  /** Says that the bids which it last evaluated are the best so far. */
  keep?(): void;
}

export interface Manner {
  /** The first step, as a share of what would reach the target if the bound were linear. */
  stride: number;
  /** The weight of the newest subgradient in the mean. */
  freshness: number;
}

export interface Climb {
  /** What the steps aim at: a cost that is reached, or a little more. */
  target: number;
  /** A bound at which to stop. */
  enough: number;
  iterations: number;
  /** No iteration starts once the oracle has done this many steps. */
  lastStep: number;
}

export class Volume {
  /** At `bids`. */
  bound = -Infinity;
  /** By site: how far it is open in the mean. */
  readonly shares: Float64Array;
  private readonly trial: Float64Array;
  /** By client: the mean of 1 less how often it is served. */
  private readonly direction: Float64Array;
  private readonly freshness: number;
  private stride: number;
  private failures = 0;
  private iterations = 0;

  /** `bids` are improved in place. */
  constructor(
    private readonly oracle: Oracle,
    private readonly bids: Float64Array,
    { stride, freshness }: Manner,
  ) {
    this.shares = new Float64Array(oracle.opened.length);
    this.trial = new Float64Array(bids.length);
    this.direction = new Float64Array(bids.length);
    this.freshness = freshness;
    this.stride = stride;
  }

  /** Goes on where the last call ended. The first bids are evaluated whatever the limits, so that there is a bound. */
  async ascend(run: Run, { target, enough, iterations, lastStep }: Climb): Promise<void> {
    const isOver = (): boolean =>
      this.bound >= enough || this.oracle.steps >= lastStep || this.stride < STRIDE.least || run.outOfTime();
    for (let left = iterations; this.iterations === 0 || (left > 0 && !isOver()); left--) {
      await run.checkpoint();
      this.propose(target);
      this.judge(await this.oracle.evaluate(this.trial));
    }
  }

  /** Steps from the best bids. Each moves in proportion to its size, so that all scales converge alike. */
  private propose(target: number): void {
    const { bids, trial, direction } = this;
    const { ceilings } = this.oracle;
    // Without this a bid of 0 could never rise.
    const mean = target / bids.length;
    let norm = 0;
    for (let client = 0; client < bids.length; client++) {
      const slope = direction[client];
      const isBlocked = slope > 0 ? bids[client] >= ceilings[client] : bids[client] === 0;
      trial[client] = isBlocked ? 0 : (bids[client] + mean) * slope;
      norm += trial[client] * slope;
    }
    const length = norm > 0 ? (this.stride * (target - this.bound)) / norm : 0;
    for (let client = 0; client < bids.length; client++)
      trial[client] = Math.min(ceilings[client], Math.max(0, bids[client] + length * trial[client]));
  }

  /** Takes the trial into the means, keeps it if its bound is the best, and adapts the stride. */
  private judge(bound: number): void {
    const { oracle, bids, trial, direction, shares } = this;
    const { served, opened } = oracle;
    const blend = Math.max(this.freshness, 1 / ++this.iterations);
    let agreement = 0;
    for (let client = 0; client < bids.length; client++) {
      const slope = 1 - served[client];
      agreement += slope * (trial[client] - bids[client]);
      direction[client] += blend * (slope - direction[client]);
    }
    for (let site = 0; site < shares.length; site++) shares[site] += blend * (opened[site] - shares[site]);

    if (bound > this.bound) {
      this.bound = bound;
      bids.set(trial);
      oracle.keep?.();
      this.failures = 0;
      if (agreement >= 0) this.stride = Math.min(STRIDE.most, STRIDE.growth * this.stride);
    } else if (++this.failures % STRIDE.patience === 0) this.stride *= STRIDE.decay;
  }
}
