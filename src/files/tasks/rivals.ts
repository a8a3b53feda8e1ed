// Compares each cluster's facility with a rival place, for facilities that must stand at points.
import { costOf, lengthBetween } from '../../problem/metrics.js';
import { rowCount } from '../../problem/points.js';
import { LOT, type Lot, pointsOf, rangesOf } from '../input/lots.js';
import { type Name, nameOf } from '../work/folder.js';
import { fields } from '../work/shape.js';
import { attachRows, centresOf, firstRows, type Places } from './cloud.js';
import type { TaskKind } from './task.js';

/** Each array has a number for each cluster. */
export interface Rivalry {
  /** What the members would save at the rival place. */
  gains: Float64Array;
  /** The member nearest to the rival place, by its position among all points, and how far it is. */
  nearest: Float64Array;
  gaps: Float64Array;
}

export const rivals: TaskKind<{ lot: Lot; centres: Name<Places>; rivals: Name<Places> }, Rivalry> = {
  request: fields({ lot: LOT, centres: nameOf<Places>(), rivals: nameOf<Places>() }),
  run: (request, { dataset, folder, withLot }) =>
    withLot(request.lot, async (rows, session) => {
      const [centres, places] = [request.centres, request.rivals].map((name) => centresOf(folder.read(name)));
      const prepared = await attachRows(session, rows, dataset.metric);
      const { points, weights, geometry } = prepared.cloud;
      const { labels, distances } = await prepared.resident.nearest(centres, { accuracy: 'exact' });
      const rowOfPoint = firstRows(prepared);
      const positions = pointsOf(rangesOf(request.lot, dataset.points));
      const [gains, nearest, gaps] = [0, -1, Infinity].map((value) => new Float64Array(rowCount(centres)).fill(value));
      await session.run.inBlocks(labels.length, points.dimensions, (first, end) => {
        for (let point = first; point < end; point++) {
          const cluster = labels[point];
          const gap = lengthBetween(geometry.norm, points, point, places, cluster);
          gains[cluster] += weights[point] * (costOf(geometry, distances[point]) - costOf(geometry, gap));
          if (gap >= gaps[cluster]) continue;
          gaps[cluster] = gap;
          nearest[cluster] = positions[rowOfPoint[point]];
        }
      });
      return { gains, nearest, gaps };
    }),
};
