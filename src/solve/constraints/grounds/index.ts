import type { Session } from '../../../backend/session.js';
import { GraphSpace } from '../../spaces/graph/space.js';
import { MetricSpace } from '../../spaces/metric.js';
import { PairSpace } from '../../spaces/pairs.js';
import { PointSpace } from '../../spaces/points.js';
import type { Space } from '../../spaces/space.js';
import { TableSpace } from '../../spaces/table.js';
import { graphGround } from './graph.js';
import type { Ground } from './ground.js';
import { pairGround } from './pairs.js';
import { PointGround } from './points.js';
import { scanGround } from './scan.js';

/** A distance function is asked for all pairs, once, up to this many items. */
const MOST_ITEMS_TABULATED = 2000;
/** What a call of a distance function is taken to cost, in steps. */
const STEPS_PER_CALL = 16;

export async function groundOf(session: Session, space: Space): Promise<Ground> {
  if (space instanceof PointSpace) return new PointGround(session, space.prepared.cloud);
  if (space instanceof PairSpace) return pairGround(session.run, space.costs);
  if (space instanceof GraphSpace) return graphGround(session.run, space.problem);
  if (space instanceof MetricSpace && space.siteCount > MOST_ITEMS_TABULATED)
    return scanGround(session.run, space.distance, STEPS_PER_CALL);
  const { data, dimensions } = space instanceof TableSpace ? space.costs : await (space as MetricSpace).tabulate();
  return scanGround(session.run, (row, site) => data[row * dimensions + site], 2);
}
