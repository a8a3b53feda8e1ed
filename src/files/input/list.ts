// From the caller's paths to files, each with a stamp that shows a later change.
import { type BigIntStats, readdirSync, realpathSync, statSync } from 'node:fs';
import { extname, join } from 'node:path';
import { badOption, UflError } from '../../problem/errors.js';
import { fields, index, text } from '../work/shape.js';

export interface InputFile {
  /** As the caller wrote it, for messages. */
  name: string;
  /** Absolute, with links followed. */
  path: string;
  bytes: number;
  stamp: string;
}

export const INPUT_FILE = fields<InputFile>({ name: text, path: text, bytes: index, stamp: text });

/** Hidden files, the markers that Spark and the like leave, and what describes a data set without being part of it. */
const NOT_DATA = /^[._]|^(readme|licen[cs]e)\b|\.(md|crc|prj|dbf|shx|cpg|lax|xml)$/i;
const inNaturalOrder = new Intl.Collator('en', { numeric: true }).compare;

export const stampOf = ({ size, mtimeNs }: BigIntStats): string => `${size}:${mtimeNs}`;

/** Files stay in the order given. A folder stands for the files in it and below it, with `part-2` before `part-10`. */
export function expandPaths(paths: string | readonly string[]): string[] {
  const given = typeof paths === 'string' ? [paths] : paths;
  if (!Array.isArray(given) || given.length === 0 || given.some((path) => typeof path !== 'string'))
    throw badOption('paths', 'a path or a list of one or more', paths);
  return given.flatMap((path: string) => (isFolder(path) ? dataFilesIn(path) : [path]));
}

export function listFiles(paths: string | readonly string[]): InputFile[] {
  const nameAt = new Map<string, string>();
  return expandPaths(paths).map((name) => {
    const stats = name === '-' ? undefined : statOf(name);
    if (!stats?.isFile())
      throw new UflError('invalid-file', `${name}: a pipe or device cannot be read more than once. Save it to a file.`);
    const path = realpathSync(name);
    if (nameAt.has(path))
      throw new UflError('invalid-option', `${name} is given twice, the first time as ${nameAt.get(path)}.`);
    nameAt.set(path, name);
    return { name, path, bytes: Number(stats.size), stamp: stampOf(stats) };
  });
}

export function checkUnchanged({ name, path, stamp }: InputFile): void {
  const stats = statSync(path, { bigint: true, throwIfNoEntry: false });
  if (!stats || stampOf(stats) !== stamp) throw changedFile(name);
}

export const changedFile = (name: string): UflError =>
  new UflError('invalid-file', `${name}: it changed during the run. Run again once it is complete.`);

export function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    // Whoever opens the path says what is wrong with it.
    return false;
  }
}

function statOf(name: string): BigIntStats {
  try {
    return statSync(name, { bigint: true });
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    const reason = code === 'ENOENT' || code === 'ENOTDIR' ? 'there is no such file' : `it cannot be opened (${code})`;
    throw new UflError('invalid-file', `${name}: ${reason}.`);
  }
}

function dataFilesIn(folder: string): string[] {
  const files = filesBelow(folder);
  if (files.length === 0) throw new UflError('invalid-file', `${folder}: the folder holds no data files.`);
  const kindOf = (path: string): string => extname(path.toLowerCase().replace(/\.gz$/, '')).replace('.laz', '.las');
  const other = files.find((path) => kindOf(path) !== kindOf(files[0]));
  if (other === undefined) return files;
  throw new UflError(
    'invalid-file',
    `${folder}: the folder holds files of several kinds, such as ${files[0]} and ${other}. ` +
      `Name those to read, as in ${join(folder, `*${extname(files[0])}`)}.`,
  );
}

function filesBelow(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true })
    .filter(({ name }) => !NOT_DATA.test(name))
    .sort((a, b) => inNaturalOrder(a.name, b.name))
    .flatMap((entry) => (entry.isDirectory() ? filesBelow(join(folder, entry.name)) : [join(folder, entry.name)]));
}
