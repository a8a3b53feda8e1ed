// Sorts a lot by part, and later puts the parts' labels back into the lot's order.
import { groupByLabel, pick } from '../../problem/groups.js';
import { copyRows } from '../../problem/points.js';
import type { Assignment, Matrix } from '../../problem/types.js';
import { LOT, type Lot, rangesOf } from '../input/lots.js';
import { type Name, nameOf } from '../work/folder.js';
import { count, fields, index } from '../work/shape.js';
import { attachRows, centresOf, nearestOfRows, type Places } from './cloud.js';
import type { LabelRecord } from './label.js';
import type { TaskKind } from './task.js';

/** A point belongs to the part of the place that is nearest to it. */
export interface Cells extends Places {
  partOfCell: Uint32Array;
  parts: number;
}

export interface ScatterRecord {
  /** The position of the lot's first point among all. */
  first: number;
  /** Where each part's rows start, and then their number. */
  starts: Uint32Array;
  /** Where each row stood in the lot. */
  rows: Uint32Array;
  coordinates: Matrix['data'];
  weights?: Float64Array;
}

/** The labels of a part's rows, lot after lot. */
export interface PartLabels extends Assignment {
  /** Where each lot's rows start, and then their number. */
  starts: Float64Array;
}

/** The stages whose records other tasks find by name. */
export const SCATTER = 'scatter';
export const PART_LABELS = 'part-labels';
export const scatterName = (lot: number): Name<ScatterRecord> => `${SCATTER}-${lot}`;

export const scatter: TaskKind<{ lot: Lot; cells: Name<Cells> }, ScatterRecord> = {
  request: fields({ lot: LOT, cells: nameOf<Cells>() }),
  run: (request, { dataset, folder, withLot }) =>
    withLot(request.lot, async (rows, session) => {
      const cells = folder.read(request.cells);
      const { labels } = await nearestOfRows(await attachRows(session, rows, dataset.metric), centresOf(cells));
      const { starts, members } = groupByLabel(pick(cells.partOfCell, labels), cells.parts);
      return {
        first: rangesOf(request.lot, dataset.points)[0][0],
        starts,
        rows: members,
        coordinates: copyRows(rows.points, members).data,
        weights: rows.weights && pick(rows.weights, members),
      };
    }),
};

export const gather: TaskKind<{ lot: number; parts: number }, LabelRecord> = {
  request: fields({ lot: index, parts: count }),
  async run({ lot, parts }, { folder }) {
    const { starts, rows, sorted } = folder.open(scatterName(lot), ({ slice }) => ({
      starts: slice('starts'),
      rows: slice('rows'),
      sorted: slice('weights'),
    }));
    const labels = new Uint32Array(rows.length);
    const distances = new Float64Array(rows.length);
    for (let part = 0; part < parts; part++) {
      const places = rows.subarray(starts[part], starts[part + 1]);
      if (places.length === 0) continue;
      folder.open<PartLabels, void>(`${PART_LABELS}-${part}`, ({ slice }) => {
        const [first, end] = slice('starts', lot, lot + 2);
        putAt(labels, places, slice('labels', first, end));
        putAt(distances, places, slice('distances', first, end));
      });
    }
    return { labels, distances, weights: sorted && putAt(new Float64Array(rows.length), rows, sorted) };
  },
};

function putAt<Values extends Uint32Array | Float64Array>(target: Values, places: Uint32Array, values: Values): Values {
  for (let i = 0; i < places.length; i++) target[places[i]] = values[i];
  return target;
}
