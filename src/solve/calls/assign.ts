import type { Centres } from '../../backend/backend.js';
import type { Session } from '../../backend/session.js';
import { allItems } from '../../problem/groups.js';
import { embed } from '../../problem/metrics.js';
import { rowCount } from '../../problem/points.js';
import type { Assignment, Matrix, Metric } from '../../problem/types.js';
import { DENSE_DIMENSIONS, mapFor } from '../plan.js';
import { shapeOf } from '../profile.js';
import { inFloat64 } from '../spaces/open.js';
import { atPlaces, toCosts } from '../spaces/points.js';
import { PointRanker } from '../spaces/rankers/points.js';
import { prepareCloud, type PreparedCloud, type Storage } from '../steps/prepare.js';

/** With fewer facilities a projection costs more than it saves. */
const FACILITIES_WORTH_A_MAP = 1024;

/** Each point's `width` nearest facilities, a row for each point. */
export async function assignPoints(
  session: Session,
  points: Matrix,
  facilities: Matrix,
  metric: Metric,
  width: number,
): Promise<Assignment> {
  const centres = inFloat64(embed(facilities, metric, 'facilities'));
  const storage = await storageFor(session, points, metric, rowCount(centres), width);
  const prepared = await prepareCloud(session, { points, metric }, storage);
  const found = await search(session, prepared, centres, width);
  const { rowOfInput } = prepared;
  const labels = new Uint32Array(rowOfInput.length * width);
  const distances = new Float64Array(labels.length);
  for (let input = 0; input < rowOfInput.length; input++) {
    for (let rank = 0; rank < width; rank++) {
      labels[input * width + rank] = found.labels[rowOfInput[input] * width + rank];
      distances[input * width + rank] = found.distances[rowOfInput[input] * width + rank];
    }
  }
  session.run.report('assign', 1);
  return { labels, distances };
}

/** The tree that lists several facilities is plain JavaScript, so a grid pays sooner for those. */
async function storageFor(
  session: Session,
  points: Matrix,
  metric: Metric,
  facilityCount: number,
  width: number,
): Promise<Storage> {
  const shape = await session.cpu.arena.scope(() => shapeOf(session, { points, metric }));
  if (shape && (width > 1 || shape.intrinsicDimension >= DENSE_DIMENSIONS))
    return { grid: shape.grid, isUnsorted: true };
  const size = { clients: rowCount(points), dimensions: points.dimensions };
  return { map: width === 1 && facilityCount >= FACILITIES_WORTH_A_MAP ? mapFor(metric, size, 'default') : undefined };
}

async function search(
  session: Session,
  { cloud, resident }: PreparedCloud,
  centres: Centres,
  width: number,
): Promise<Assignment> {
  if (width > 1 && !cloud.grid) {
    const request = { width, reach: Infinity, isExact: true };
    const lists = await new PointRanker(session, cloud).rank(
      allItems(cloud.weights.length),
      atPlaces(centres),
      request,
    );
    return { labels: lists.facilities, distances: lists.distances };
  }
  const found = await (width > 1
    ? resident.nearestFew(centres, width)
    : resident.nearest(centres, { accuracy: 'exact' }));
  return { labels: found.labels, distances: toCosts(cloud.geometry, found.distances) };
}
