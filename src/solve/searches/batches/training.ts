// One sample in a trainer, and the call that runs an epoch on it. An epoch returns cluster statistics: what each centre
// is worth, and what cutting its cluster would save.
import type { ClusterStatistics, Epoch, Trainer } from '../../../backend/trainer.js';
import { rowCount } from '../../../problem/points.js';
import type { Run } from '../../../problem/run.js';
import type { Changes } from './changes.js';
import { BATCHES } from './parameters.js';

export interface Training {
  trainer: Trainer;
  run: Run;
  /** The size of the sample, and the weight that it stands for. */
  rows: number;
  weight: number;
  /** The existing facilities. They are the first centres, and never move. */
  fixedCount: number;
  /** Infinity for none. */
  penalty: number;
  /** The radius of the sphere that centres must lie on; 0 for flat space. */
  sphere: number;
}

/** Where an epoch starts. */
export type Outset = Pick<Epoch, 'centres' | 'successors' | 'usualDistance'>;

interface EpochRequest extends Pick<Epoch, 'batches' | 'neighbours' | 'cuts' | 'onProgress'> {
  /** Rough centres leave most rows beyond a penalty. Then only the lost rows pay it, or nothing would show a gain. */
  isRough: boolean;
}

export function train(
  { trainer, penalty }: Training,
  outset: Outset,
  request: EpochRequest,
): Promise<ClusterStatistics> {
  const { lostFrom, probes } = BATCHES.neighbours;
  return trainer.train({
    ...outset,
    ...request,
    // Dense batches need only each centre's nearest other one.
    neighbours: request.neighbours < rowCount(outset.centres) ? request.neighbours : 2,
    ceiling: Math.max(penalty, request.isRough ? lostFrom * outset.usualDistance : 0),
    lostFrom,
    probes,
  });
}

export function outsetAfter({ weight, sphere }: Training, statistics: ClusterStatistics, changes?: Changes): Outset {
  const { centres, cost } = statistics;
  return { ...(changes && !changes.isEmpty ? changes.apply(sphere) : { centres }), usualDistance: cost / weight };
}
