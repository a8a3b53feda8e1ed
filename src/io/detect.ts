import { badFile } from './limits.js';
import { byteText } from './source/byte-reader.js';
import type { Input } from './source/input.js';
import { layoutOfText } from './text/layouts.js';
import { wideEncoding } from './text/lines.js';
import type { InputFormat } from './types.js';

const HEAD_BYTES = 1 << 16;

const SIGNATURES: [RegExp, InputFormat][] = [
  [/^.NUMPY/, 'npy'],
  [/^PAR1[^\s\w,;]/, 'parquet'],
  [/^LASF/, 'las'],
];

/** Files that people try, and what to do with them. */
const UNSUPPORTED: [RegExp, string][] = [
  [/^PK[^\s\w,;]{2}/, 'a zip archive (such as .xlsx or .npz). Unpack it, or save the table as CSV'],
  [/^ÐÏ.à/, 'an old Excel workbook. Save the table as CSV'],
  [/^.HDF\r\n/, 'an HDF5 file. Save the array as .npy'],
  [/^ARROW1/, 'an Arrow file. Save the table as Parquet'],
  [/^SQLite format 3/, 'an SQLite database or GeoPackage. Export the table as CSV or GeoJSON'],
  [/^(BZh\d1AY|ý7zXZ|\(µ\/ý)/, 'compressed with bzip2, xz or zstd. Unpack it, or use gzip'],
  [/^\s*<(\?xml|!doctype|html)/i, 'XML or HTML. Save the points as CSV or GeoJSON'],
  [/^version https:\/\/git-lfs/, 'a Git LFS pointer. Fetch the file with git lfs pull'],
];

/** A file with one of these extensions and no signature is damaged, which its own reader explains best. */
const BY_EXTENSION = new Map<string, InputFormat>(
  Object.entries({
    npy: 'npy',
    parquet: 'parquet',
    las: 'las',
    laz: 'las',
    ply: 'ply',
    pcd: 'pcd',
    tsp: 'tsplib',
    xyz: 'xyz',
    pts: 'xyz',
    xyzrgb: 'xyz',
    xyzn: 'xyz',
    json: 'json',
    geojson: 'json',
  } as const),
);

/** The content decides where it can, so that standard input and misnamed files work. */
export async function detectFormat(input: Input): Promise<InputFormat> {
  const { bytes, extension } = input;
  const head = await bytes.peek(HEAD_BYTES);
  if (head.length === 0) throw badFile('it is empty.');
  if (/^[fib]vecs$/.test(extension)) return 'fvecs';
  const raw = byteText(head);
  const signed = SIGNATURES.find(([signature]) => signature.test(raw));
  if (signed) return signed[1];
  if (head[0] === 0 && head[1] === 0 && head[2] >= 8 && head[2] <= 14 && head[3] > 0) return 'idx';
  const unsupported = UNSUPPORTED.find(([signature]) => signature.test(raw));
  if (unsupported) throw badFile(`it is ${unsupported[1]}.`);

  const wide = wideEncoding(head) !== undefined;
  const text = (wide ? raw.replaceAll('\0', '') : raw).replace(/^(ï»¿|ÿþ|þÿ)+/, '').trimStart();
  const lines = text
    .split(/[\r\n]+/)
    .map((line) => line.trim())
    .filter((line) => line !== '' && !line.startsWith('#'));
  if (lines[0] === 'ply') return 'ply';
  if (/^(VERSION\s+[\d.]+$|FIELDS\s)/.test(lines[0]) && lines.some((line) => /^DATA\s/.test(line))) return 'pcd';
  if (/^[A-Z_]+\s*:/.test(lines[0]) && lines.some((line) => /^(DIMENSION|EDGE_WEIGHT_TYPE)\s*:/.test(line)))
    return 'tsplib';
  if (/^(jsonl|ndjson|geojsonl|geojsons)$/.test(extension) && !/^\[\s*[[{]/.test(text)) return 'jsonl';
  if (/^(\{\s*["}]|\[\s*[-\d[\]{])/.test(text))
    return /^(\{.*\}|\[.*\])$/.test(lines[0]) && /^[[{]/.test(lines[1] ?? '') ? 'jsonl' : 'json';
  const named = BY_EXTENSION.get(extension);
  if (named) return named;
  if (!wide && raw.includes('\0') && !/^[ct]sv$/.test(extension))
    throw badFile('it is binary, in no format that is known here. For .fvecs under another name, give --format fvecs.');
  return layoutOfText(lines, head.length < HEAD_BYTES, input) ?? 'csv';
}
