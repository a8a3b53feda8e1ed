// What the input says about the points at which facilities stand: their names and their other columns.
import type { InputRows } from '../../io/types.js';
import type { WriteContext } from '../../io/write/results.js';
import type { Coordinator } from '../coordinator.js';
import { readBlocks } from '../input/blocks.js';
import { joinRows } from '../input/join.js';
import type { OpenInput } from '../input/open.js';
import { findRows } from './rows.js';

/** With `withCells`, the files are read once more. */
export async function describeSites(
  { folder, options: { signal } }: Coordinator,
  { dataset, first, reading }: OpenInput,
  sites: Int32Array,
  withCells: boolean,
): Promise<Pick<WriteContext, 'siteName' | 'siteFile'>> {
  const points = sites.filter((site) => site >= 0).sort();
  const found = findRows(folder, dataset, points);
  const placeOf = new Map(Array.from(points, (point, place) => [point, place]));
  const siteName = first.names && ((point: number): string => found[placeOf.get(point)!].name);
  if (!withCells || first.available.length === first.columns.length) return { siteName };

  const kept: (InputRows | undefined)[] = [];
  const firstPlaces: number[] = [];
  let next = 0;
  for (const [file, { source }] of dataset.files.entries()) {
    firstPlaces.push(next);
    const keeps = (row: number): boolean => {
      const isNext = found[next]?.row === row && found[next].file === file;
      if (isNext) next++;
      return isNext;
    };
    const last = await readBlocks(source, { ...reading, signal, keepRows: 'attributes' }, { take: () => true, keeps });
    kept.push(last.rows);
    while (found[next]?.file === file) next++;
  }
  const rows = joinRows(kept, (point) => {
    const place = placeOf.get(point)!;
    const { file } = found[place];
    return [file, place - firstPlaces[file]];
  });
  return { siteName, siteFile: { points: first.points, skipped: new Uint32Array(0), rows } };
}
