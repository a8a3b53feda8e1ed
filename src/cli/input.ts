import { counted } from '../io/limits.js';
import { listNames } from '../io/table/column-names.js';
import type { CostFile, FileInfo, PointFile, ReadOptions } from '../io/types.js';
import { rowCount } from '../problem/points.js';
import { readOptions, type InputFlags } from './flags.js';
import { clearProgress, showProgress, warn } from './progress.js';
import type { SummaryLine } from './summary.js';

/** Reads a command's points with a progress bar, and prints the reader's notes. `-` is standard input. */
export async function loadPoints(path: string, flags: InputFlags, extra: ReadOptions = {}): Promise<PointFile> {
  const { readPoints } = await import('../io/read.js');
  return load(readPoints, path, { ...readOptions(flags), ...extra }, flags.standardize);
}

export async function loadCosts(path: string, flags: InputFlags, extra: ReadOptions = {}): Promise<CostFile> {
  const { readCosts } = await import('../io/read.js');
  return load(readCosts, path, { ...readOptions(flags), ...extra });
}

/** Runs any reader of `io` so. */
export async function load<File extends FileInfo>(
  read: (path: string, options: ReadOptions) => Promise<File>,
  path: string,
  options: ReadOptions,
  standardized = false,
): Promise<File> {
  const file = await read(path, { ...options, onProgress: (fraction) => showProgress({ stage: 'reading', fraction }) });
  clearProgress();
  const notes = file.notes.filter((note) => !(standardized && note.includes('--standardize')));
  for (const note of notes) warn(`${sourceName(path)}: ${note}`);
  return file;
}

export const sourceName = (path: string): string => (path === '-' ? 'standard input' : path);

/** The summary's lines about the input: its size, and what became of each column. */
export function describeInput(path: string, file: PointFile | CostFile, flags: InputFlags): SummaryLine[] {
  const used = new Set(
    [...file.columns, file.names?.column].map((name) => name?.toLowerCase()).concat(flags.weights?.toLowerCase()),
  );
  const unused = file.available.filter((name) => !used.has(name.toLowerCase()));
  const size =
    'points' in file
      ? `${counted(rowCount(file.points), 'point')} in ${counted(file.points.dimensions, 'dimension')}`
      : `${counted(rowCount(file.costs), 'client')} by ${counted(file.costs.dimensions, 'site')}`;
  return [
    [
      'Input',
      `${sourceName(path)}: ${size}${file.skipped.length > 0 ? `, ${counted(file.skipped.length, 'row')} skipped` : ''}`,
    ],
    'points' in file
      ? [
          'Coordinates',
          `${listNames(file.columns, 8)} (${flags.metric ?? file.metric}${flags.standardize ? ', standardized' : ''})`,
        ]
      : ['Sites', listNames(file.columns, 8)],
    ['Weights', flags.weights],
    ['Row names', file.names && listNames([file.names.column])],
    ['Not used', listNames(unused, 8)],
  ];
}

/** The same for `--json`. */
export function inputFields(file: PointFile | CostFile, flags: InputFlags): object {
  const matrix = 'points' in file ? file.points : file.costs;
  const metric = 'points' in file ? (flags.metric ?? file.metric) : undefined;
  return {
    points: rowCount(matrix),
    dimensions: matrix.dimensions,
    metric,
    columns: file.columns,
    skipped: file.skipped.length,
  };
}
