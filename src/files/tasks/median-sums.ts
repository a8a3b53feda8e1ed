// Sums a lot by cluster, for a step towards the medians. Sums of different lots add up.
import { type Centres, NONE } from '../../backend/backend.js';
import { groupByLabel, membersOf } from '../../problem/groups.js';
import { rowCount, selectRows } from '../../problem/points.js';
import type { PreparedCloud } from '../../solve/steps/prepare.js';
import { LOT, type Lot } from '../input/lots.js';
import { PASSES } from '../parameters.js';
import { type Name, nameOf } from '../work/folder.js';
import { fields } from '../work/shape.js';
import { attachRows, centresOf, type Places } from './cloud.js';
import type { TaskKind } from './task.js';

/** For the 2-norm: the backend's `MedianSums`, with each anchor given by its place and weight. */
export interface WeiszfeldSums {
  /** The sums of Weiszfeld weights. Work folders and workers know them by this name. */
  pulls: Float64Array;
  offsets: Float64Array;
  anchors: Float64Array;
  /** 0 for a cluster without an anchor. */
  anchorWeights: Float64Array;
}

/** For the 1-norm, in which each axis has a median of its own. Each array has a row for each cluster. */
export interface AxisSums {
  /** The weight above the centre, less that below it. */
  excess: Float64Array;
  /** The weight exactly at the centre. */
  ties: Float64Array;
  /** The sum of weight over distance, which tells how quickly the excess falls as the centre moves. */
  stiffness: Float64Array;
}

function sumsTask<Sums extends object>(
  sum: (prepared: PreparedCloud, centres: Centres) => Promise<Sums>,
): TaskKind<{ lot: Lot; centres: Name<Places> }, Sums> {
  return {
    request: fields({ lot: LOT, centres: nameOf<Places>() }),
    run: ({ lot, centres }, { dataset, folder, withLot }) =>
      withLot(lot, async (rows, session) => {
        const places = folder.open(centres, ({ values, slice }) => ({ ...values, places: slice('places') }));
        return sum(await attachRows(session, rows, dataset.metric), centresOf(places));
      }),
  };
}

export const pulls = sumsTask<WeiszfeldSums>(async ({ cloud, resident }, centres) => {
  const { anchors, weiszfeldWeights, offsets } = await resident.medianSums(centres);
  const rows = anchors.map((anchor) => (anchor === NONE ? 0 : anchor));
  return {
    pulls: weiszfeldWeights,
    offsets,
    anchors: selectRows(cloud.points, rows).data,
    anchorWeights: Float64Array.from(anchors, (anchor) => (anchor === NONE ? 0 : cloud.weights[anchor])),
  };
});

export const axisPulls = sumsTask<AxisSums>(async ({ cloud: { points, weights }, resident }, centres) => {
  const { dimensions } = centres;
  const { labels } = await resident.nearest(centres, { accuracy: 'close' });
  const clusters = groupByLabel(labels, rowCount(centres));
  const [excess, ties, stiffness] = [0, 1, 2].map(() => new Float64Array(centres.data.length));
  const floors = new Float64Array(dimensions);
  for (let cluster = 0, start = 0; cluster < rowCount(centres); cluster++, start += dimensions) {
    const members = membersOf(clusters, cluster);
    // Without a floor under the distances, a member that is very near would stop the centre.
    floors.fill(0);
    for (const point of members)
      for (let axis = 0; axis < dimensions; axis++)
        floors[axis] += Math.abs(points.data[point * dimensions + axis] - centres.data[start + axis]);
    for (let axis = 0; axis < dimensions; axis++) floors[axis] *= PASSES.axisFloor / members.length;
    for (const point of members) {
      for (let axis = 0; axis < dimensions; axis++) {
        const offset = points.data[point * dimensions + axis] - centres.data[start + axis];
        excess[start + axis] += weights[point] * Math.sign(offset);
        if (offset === 0) ties[start + axis] += weights[point];
        else stiffness[start + axis] += weights[point] / Math.max(floors[axis], Math.abs(offset));
      }
    }
  }
  return { excess, ties, stiffness };
});
