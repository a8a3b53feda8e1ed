// Gives each point of a lot its nearest facility, exactly.
import type { Assignment } from '../../problem/types.js';
import { LOT, type Lot } from '../input/lots.js';
import { type Name, nameOf } from '../work/folder.js';
import { fields } from '../work/shape.js';
import { attachRows, centresOf, nearestOfRows, type Places } from './cloud.js';
import type { TaskKind } from './task.js';

/** Of consecutive points. The weights are here so that the cost can be summed without reading the input again. */
export interface LabelRecord extends Assignment {
  weights?: Float64Array;
}

export const label: TaskKind<{ lot: Lot; facilities: Name<Places> }, LabelRecord> = {
  request: fields({ lot: LOT, facilities: nameOf<Places>() }),
  run: ({ lot, facilities }, { dataset, folder, withLot }) =>
    withLot(lot, async (rows, session) => {
      const prepared = await attachRows(session, rows, dataset.metric);
      return { ...(await nearestOfRows(prepared, centresOf(folder.read(facilities)))), weights: rows.weights };
    }),
};
