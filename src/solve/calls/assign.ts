import type { Session } from '../../backend/session.js';
import { pick } from '../../problem/groups.js';
import { embed } from '../../problem/metrics.js';
import { rowCount } from '../../problem/points.js';
import type { Assignment, Matrix, Metric } from '../../problem/types.js';
import { prepareCloud } from '../steps/prepare.js';
import { mapFor } from '../plan.js';
import { inFloat64 } from '../spaces/open.js';
import { toCosts } from '../spaces/points.js';

/** With fewer facilities a projection costs more than it saves. */
const FACILITIES_WORTH_A_MAP = 1024;

export async function assignPoints(
  session: Session,
  points: Matrix,
  facilities: Matrix,
  metric: Metric,
): Promise<Assignment> {
  const centres = inFloat64(embed(facilities, metric, 'facilities'));
  const size = { clients: rowCount(points), dimensions: points.dimensions };
  const map = rowCount(centres) >= FACILITIES_WORTH_A_MAP ? mapFor(metric, size, 'default') : undefined;
  const { cloud, resident, rowOfInput } = await prepareCloud(session, { points, metric }, { map });
  const { labels, distances } = await resident.nearest(centres, { accuracy: 'exact' });
  session.run.report('assign', 1);
  return { labels: pick(labels, rowOfInput), distances: pick(toCosts(cloud.geometry, distances), rowOfInput) };
}
