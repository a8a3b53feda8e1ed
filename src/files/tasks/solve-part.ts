// Solves one part on its own.
import type { Session } from '../../backend/session.js';
import { pick, sumOf } from '../../problem/groups.js';
import { copyRows, rowCount, selectRows } from '../../problem/points.js';
import type { Matrix, Metric } from '../../problem/types.js';
import { joinArrays } from '../arrays.js';
import { fields } from '../work/shape.js';
import { attachRows, centresOf, nearestOfRows, placesOf } from './cloud.js';
import { PART, type Part, PartReader, type PartRows } from './part-rows.js';
import { drawRows } from './sample.js';
import { ASK, type Ask, existingOf, type Found, foundIn, solveRows } from './solve.js';
import type { TaskKind } from './task.js';

/** It holds the new facilities only. */
export interface PartFound extends Pick<Found, 'coordinates' | 'sites'>, Partial<Pick<Found, 'how'>> {
  count: number;
  /** The most facilities that the part has places for. */
  room: number;
  /** No point of the part is farther than this from a facility. Absent where that is not known. */
  reach?: number;
}

/** Here `ask.k` counts new facilities only. */
export const solvePart: TaskKind<{ part: Part; ask: Ask }, PartFound> = {
  request: fields({ part: PART, ask: ASK }),
  run({ part, ask }, { dataset, folder, compute }) {
    const { metric, dimensions } = dataset;
    const reader = new PartReader(folder, dataset, part);
    const nothing = { coordinates: new Float64Array(0), count: 0, room: 0 };
    if (reader.size === 0) return Promise.resolve(nothing);
    return compute({ count: reader.size, dimensions }, async (session) => {
      const isWhole = reader.size <= part.mostRows;
      const rows = isWhole ? [...reader.batches()][0] : await condense(session, reader, metric, part.mostRows);
      if (ask.k === 0 || (rows.weights && sumOf(rows.weights) === 0)) return nothing;
      const { existing, room } = await existingAndRoom(session, rows, metric, existingOf(folder, ask));
      const kept = existing ? rowCount(existing) : 0;
      const k = ask.k === undefined ? undefined : kept + Math.min(ask.k, room);
      const solution = await solveRows(session, rows, metric, { ...ask, k }, existing);
      const { coordinates, sites, how } = foundIn(solution, (row) => rows.positions[row]);
      return {
        coordinates: coordinates.subarray(kept * dimensions),
        sites: sites?.subarray(kept),
        how,
        count: solution.count - kept,
        room,
        reach: isWhole ? solution.distances.reduce((a, b) => Math.max(a, b)) : undefined,
      };
    });
  },
};

/** The existing facilities that are nearest to some row, and the number of distinct places that have none. */
function existingAndRoom(
  session: Session,
  rows: PartRows,
  metric: Metric,
  all?: Matrix,
): Promise<{ existing?: Matrix; room: number }> {
  return session.cpu.arena.scope(async () => {
    if (!all) return { room: rowCount((await session.cpu.takeIn(rows.points, metric, 'points')).points) };
    const prepared = await attachRows(session, rows, metric);
    const { labels, distances } = await nearestOfRows(prepared, centresOf(placesOf(all, metric)));
    const taken = new Set(prepared.rowOfInput.filter((_point, row) => distances[row] === 0));
    const existing = selectRows(all, Uint32Array.from(new Set(labels)).sort());
    return { existing, room: prepared.cloud.weights.length - taken.size };
  });
}

/**
 * A part is too large where many rows are equal, as no border can divide those. They are merged, and the rest sampled.
 */
async function condense(session: Session, reader: PartReader, metric: Metric, mostRows: number): Promise<PartRows> {
  const pieces: Required<PartRows>[] = [];
  for (const batch of reader.batches()) {
    const wanted = Math.ceil((mostRows * batch.positions.length) / reader.size);
    const { rows, weights } = await session.cpu.arena.scope(() => drawRows(session, batch, metric, wanted));
    pieces.push({ points: copyRows(batch.points, rows), weights, positions: pick(batch.positions, rows) });
  }
  return {
    points: { ...pieces[0].points, data: joinArrays(pieces.map(({ points }) => points.data)) },
    weights: joinArrays(pieces.map(({ weights }) => weights)),
    positions: joinArrays(pieces.map(({ positions }) => positions)),
  };
}
