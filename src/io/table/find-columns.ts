// The columns that a flag's value stands for.
import { addToList } from '../../problem/groups.js';
import { quote, UflError } from '../../problem/errors.js';
import { badFile } from '../limits.js';
import { listNames } from './column-names.js';
import type { Column } from './layout.js';

/** For messages. A list is named once. */
export function namesOf(columns: Column[], positions = [...columns.keys()]): string {
  return listNames([...new Set(positions.map((column) => columns[column].list ?? columns[column].name))]);
}

/** `wanted` is a name in any case, the name of a list, a position from 1, or a range of positions. */
function findColumns(columns: Column[], wanted: string, flag: string): number[] {
  const all = [...columns.keys()];
  const fold = (name?: string): string | undefined => name?.trim().normalize().toLowerCase();
  const exact = all.filter((column) => columns[column].name === wanted);
  const named = exact.length > 0 ? exact : all.filter((column) => fold(columns[column].name) === fold(wanted));
  if (named.length > 1)
    throw badFile(
      `${named.length} columns are called ${quote(wanted)}. Give ${flag} a position, such as ${named[0] + 1}.`,
    );
  const found = named.length > 0 ? named : all.filter((column) => fold(columns[column].list) === fold(wanted));
  if (found.length > 0) return found;

  const [, first, last = first] = /^(\d+)(?:-(\d+))?$/.exec(wanted) ?? [];
  if (+first >= 1 && +first <= +last && +last <= columns.length) return all.slice(+first - 1, +last);
  throw new UflError(
    'invalid-option',
    `${flag}: there is no column ${quote(wanted)}. The columns are ${namesOf(columns)}.`,
  );
}

export function findColumn(columns: Column[], wanted: string | undefined, flag: string): number | undefined {
  if (wanted === undefined) return undefined;
  const found = findColumns(columns, wanted, flag);
  if (found.length === 1) return found[0];
  throw new UflError('invalid-option', `${flag} takes one column, but ${quote(wanted)} stands for ${found.length}.`);
}

/** The columns of `--columns`, where a packed cell stands for its parts. */
export function findGivenColumns(columns: Column[], wanted: readonly string[]): number[] {
  const parts = new Map<number, number[]>();
  columns.forEach(({ packed }, column) => {
    if (packed) addToList(parts, packed.source, column);
  });
  const given = wanted
    .flatMap((name) => findColumns(columns, name, '--columns'))
    .flatMap((column) => parts.get(column) ?? column);
  if (new Set(given).size < given.length) throw new UflError('invalid-option', '--columns names a column twice.');
  return given;
}
