import { badOption, messageOf, UflError } from '../problem/errors.js';
import { detectFormat } from './detect.js';
import { openInput, type Input } from './source/input.js';
import { openSource, type Source } from './source/source.js';
import type { Table } from './table/collector.js';
import {
  INPUT_FORMATS,
  type CostFile,
  type FileSource,
  type InputFormat,
  type PointFile,
  type ReadOptions,
} from './types.js';

/** Each reader, and the library behind it, loads when a file needs it. */
const READERS: Record<InputFormat, (input: Input) => Promise<Table>> = {
  csv: async (input) => (await import('./formats/delimited.js')).readDelimited(input),
  xyz: async (input) => (await import('./formats/delimited.js')).readDelimited(input, true),
  json: async (input) => (await import('./formats/json.js')).readJson(input),
  jsonl: async (input) => (await import('./formats/json.js')).readJsonLines(input),
  npy: async (input) => (await import('./formats/npy.js')).readNpy(input),
  fvecs: async (input) => (await import('./formats/fvecs.js')).readFvecs(input),
  parquet: async (input) => (await import('./formats/parquet.js')).readParquet(input),
  ply: async (input) => (await import('./formats/ply.js')).readPly(input),
  pcd: async (input) => (await import('./formats/pcd.js')).readPcd(input),
  las: async (input) => (await import('./formats/las.js')).readLas(input),
  tsplib: async (input) => (await import('./formats/tsplib.js')).readTsplib(input),
  idx: async (input) => (await import('./formats/idx.js')).readIdx(input),
  orlib: async (input) => (await import('./formats/orlib.js')).readOrLibrary(input),
};

/** Reads a point set in any supported format, and says which columns became its coordinates. */
export function readPoints(source: FileSource, options: ReadOptions = {}): Promise<PointFile> {
  return read(source, 'points', options);
}

/** Reads a cost table for `solveMatrix`: any table of numbers, an OR-Library file or an explicit TSPLIB matrix. `inf` forbids a pair. */
export async function readCosts(source: FileSource, options: ReadOptions = {}): Promise<CostFile> {
  const { points, format, columns, available, numeric, weights, prices, names, skipped, notes } = await read(
    source,
    'costs',
    options,
  );
  return { costs: points, format, columns, available, numeric, weights, prices, names, skipped, notes };
}

async function read(from: FileSource, purpose: Input['purpose'], options: ReadOptions): Promise<PointFile> {
  checkOptions(options);
  let source: Source | undefined;
  let input: Input | undefined;
  try {
    source = await openSource(from);
    input = await openInput(source, purpose, options);
    const format = options.format ?? (await detectFormat(input));
    const table = await READERS[format](input);
    // gzip's checksum comes last, so damage shows only at the very end.
    if (input.bytes.size === undefined) for await (const chunk of input.bytes.rest()) void chunk;
    return { format, ...table };
  } catch (error) {
    throw withName(error, options.name ?? source?.name ?? (typeof from === 'string' ? from : 'input'));
  } finally {
    await input?.bytes.close();
    await source?.close?.();
  }
}

function withName(error: unknown, name: string): unknown {
  if (error instanceof UflError) return new UflError(error.code, `${name}: ${error.message}`, { cause: error.cause });
  if (error instanceof RangeError && /allocation failed/i.test(error.message))
    return new UflError('too-large', `${name}: it does not fit in memory.`);
  return new UflError('invalid-file', `${name}: it cannot be read (${messageOf(error)}).`, { cause: error });
}

function checkOptions({ format, columns, delimiter, decimal, skipLines }: ReadOptions): void {
  if (format !== undefined && !INPUT_FORMATS.includes(format))
    throw badOption('format', `one of ${INPUT_FORMATS.join(', ')}`, format);
  if (
    columns !== undefined &&
    !(Array.isArray(columns) && columns.length > 0 && columns.every((name) => typeof name === 'string'))
  ) {
    throw badOption('columns', 'an array of one or more names', columns);
  }
  if (delimiter !== undefined && !/^[^"\r\n\d]$/.test(delimiter))
    throw badOption('delimiter', 'one character', delimiter);
  if (decimal !== undefined && decimal !== '.' && decimal !== ',') throw badOption('decimal', '"." or ","', decimal);
  if (skipLines !== undefined && !(Number.isInteger(skipLines) && skipLines >= 0))
    throw badOption('skipLines', 'an integer of at least 0', skipLines);
}
