// `--names`: the rows' names from a file of their own, as for a bare array.
import { Option } from 'commander';
import { counted } from '../io/limits.js';
import type { PointFile } from '../io/types.js';
import { UflError } from '../problem/errors.js';
import { rowCount } from '../problem/points.js';
import { load, sourceName } from './input.js';

export interface NamesFlags {
  names?: string;
  encoding?: string;
}

export const namesOption = (): Option =>
  new Option('--names <file>', "a text with each row's name on a line, for an input without names").conflicts(
    'nameColumn',
  );

export async function withRowNames(file: PointFile, { names: path, encoding }: NamesFlags): Promise<PointFile> {
  if (path === undefined) return file;
  const { readNames } = await import('../io/read.js');
  const { names } = await load(readNames, path, { encoding });
  const rows = rowCount(file.points) + file.skipped.length;
  // An editor may leave empty lines at the end.
  while (names.length > rows && names.at(-1)!.trim() === '') names.pop();
  if (names.length === rows) return { ...file, names: { column: 'name', at: (row) => names[row] } };
  const advice = names.length === rows + 1 ? 'If its first line is a header, remove that.' : 'Give one for each row.';
  throw new UflError(
    'invalid-file',
    `${sourceName(path)} has ${counted(names.length, 'line')}, but the input has ${counted(rows, 'row')}. ${advice}`,
  );
}
