// Raises a Lagrangian bound by the volume algorithm (Barahona and Anbil): steps along a running mean of subgradients.
// The same mean of the open sites nears a fractional solution.
import { sumOf } from '../../problem/groups.js';
import type { Run } from '../../problem/run.js';
import type { Lagrangian } from './lagrangian.js';

/** The stride grows on success, and decays after each `patience` failures. */
const STRIDE = { most: 1.5, least: 1e-4, growth: 1.15, decay: 0.66, patience: 8 };

export interface Ascent {
  /** They are improved in place. */
  bids: Float64Array;
  states: Uint8Array;
  /** A cost that is reached, or thought to be. */
  target: number;
  /** A bound at which to stop. Default: the target. */
  enough?: number;
  /** The first step, as a share of what would reach the target if the bound were linear. */
  stride: number;
  iterations: number;
  /** The weight of the newest subgradient in the mean. */
  freshness: number;
  /** No iteration starts once the Lagrangian has done this many steps. */
  lastStep: number;
}

export interface Summit {
  bound: number;
  /** By site: how far it is open in the mean. */
  shares: Float64Array;
}

export async function ascend(run: Run, lagrangian: Lagrangian, ascent: Ascent): Promise<Summit> {
  const { bids, states, target, iterations, freshness, lastStep } = ascent;
  const { served, opened } = lagrangian;
  const { ceilings } = lagrangian.problem;
  let bound = lagrangian.evaluate(bids, states);
  const shares = opened.slice();
  const direction = served.map((times) => 1 - times);
  const trial = bids.slice();
  // A client that bids much moves in larger steps.
  const mean = sumOf(bids) / bids.length || 1;
  const scales = bids.map((bid) => bid + mean);

  let stride = ascent.stride;
  for (let iteration = 0, failures = 0; iteration < iterations && lagrangian.steps < lastStep; iteration++) {
    await run.checkpoint();
    let norm = 0;
    for (let client = 0; client < bids.length; client++)
      if (direction[client] < 0 || bids[client] < ceilings[client]) norm += scales[client] * direction[client] ** 2;
    if (bound >= (ascent.enough ?? target) * (1 - 1e-9) || norm === 0 || stride < STRIDE.least || run.outOfTime())
      break;
    const step = (stride * (target - bound)) / norm;
    for (let client = 0; client < bids.length; client++)
      trial[client] = Math.max(0, Math.min(ceilings[client], bids[client] + step * scales[client] * direction[client]));

    const value = lagrangian.evaluate(trial, states);
    let agreement = 0;
    for (let client = 0; client < bids.length; client++) {
      agreement += scales[client] * direction[client] * (1 - served[client]);
      direction[client] += freshness * (1 - served[client] - direction[client]);
    }
    for (let site = 0; site < shares.length; site++) shares[site] += freshness * (opened[site] - shares[site]);
    if (value > bound) {
      bound = value;
      bids.set(trial);
      failures = 0;
      if (agreement > 0) stride = Math.min(STRIDE.most, stride * STRIDE.growth);
    } else if (++failures % STRIDE.patience === 0) stride *= STRIDE.decay;
  }
  return { bound, shares };
}
