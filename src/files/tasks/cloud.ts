// Readies the rows of a task for the backend.
import type { Centres } from '../../backend/backend.js';
import type { Session } from '../../backend/session.js';
import { pick } from '../../problem/groups.js';
import { embed } from '../../problem/metrics.js';
import type { Assignment, Matrix, Metric } from '../../problem/types.js';
import { isDense } from '../../solve/plan.js';
import { profileOf } from '../../solve/profile.js';
import { inFloat64 } from '../../solve/spaces/open.js';
import { toCosts } from '../../solve/spaces/points.js';
import { prepareCloud, type PreparedCloud } from '../../solve/steps/prepare.js';
import type { Rows } from '../input/dataset.js';

/** Places in a record: embedded, in float64, one after another. */
export interface Places {
  places: Float64Array;
  dimensions: number;
}

export const centresOf = ({ places, dimensions }: Places): Centres => ({ data: places, dimensions });

export function placesOf(facilities: Matrix, metric: Metric): Places {
  const { data, dimensions } = inFloat64(embed(facilities, metric, 'facilities'));
  return { places: data, dimensions };
}

export async function attachRows(session: Session, { points, weights }: Rows, metric: Metric): Promise<PreparedCloud> {
  const problem = { kind: 'points', points, weights, metric, sites: 'anywhere' } as const;
  const profile = await profileOf(session, problem);
  return prepareCloud(
    session,
    problem,
    isDense(problem, profile) ? { grid: profile.shape?.grid, isUnsorted: true } : {},
  );
}

/** Each row's nearest centre and the metric's distance to it. */
export async function nearestOfRows(
  { cloud, resident, rowOfInput }: PreparedCloud,
  centres: Centres,
  accuracy: 'exact' | 'close' = 'exact',
): Promise<Assignment> {
  const { labels, distances } = await resident.nearest(centres, { accuracy });
  return { labels: pick(labels, rowOfInput), distances: pick(toCosts(cloud.geometry, distances), rowOfInput) };
}

/** For each point of the cloud, the first of the rows that were merged into it. */
export function firstRows({ cloud, rowOfInput }: PreparedCloud): Uint32Array {
  const rows = new Uint32Array(cloud.weights.length);
  for (let row = rowOfInput.length - 1; row >= 0; row--) rows[rowOfInput[row]] = row;
  return rows;
}
