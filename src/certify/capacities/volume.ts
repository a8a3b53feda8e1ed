// The volume algorithm on the Lagrangian of a problem with capacities.
import type { Run } from '../../problem/run.js';
import { type Climb, type Manner, Volume } from '../volume.js';
import type { Lagrangian } from './lagrangian.js';

/** A bound within this share of `enough` meets it but for rounding. */
const ROUNDING = 1e-9;

export interface Ascent extends Manner, Omit<Climb, 'enough'> {
  /** They are improved in place. */
  bids: Float64Array;
  states: Uint8Array;
  /** A bound at which to stop. Default: the target. */
  enough?: number;
}

export type Summit = Pick<Volume, 'bound' | 'shares'>;

export async function ascend(run: Run, lagrangian: Lagrangian, ascent: Ascent): Promise<Summit> {
  const { bids, states, target, enough = target } = ascent;
  const oracle = {
    ceilings: lagrangian.problem.ceilings,
    served: lagrangian.served,
    opened: lagrangian.opened,
    get steps() {
      return lagrangian.steps;
    },
    evaluate: (trial: Float64Array) => lagrangian.evaluate(trial, states),
  };
  const volume = new Volume(oracle, bids, ascent);
  await volume.ascend(run, { ...ascent, enough: enough * (1 - ROUNDING) });
  return { bound: volume.bound, shares: volume.shares };
}
