import { badFile } from './limits.js';
import { otherFormat } from './other-formats.js';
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
  [/^(ARROW1\0|ÿÿÿÿ..\0\0)/s, 'arrow'],
  [/^\0\0'\n/, 'shapefile'],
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
    arrow: 'arrow',
    feather: 'arrow',
    npz: 'zip',
  } as const),
);

/** An archive starts with its first file, or with its end if it has none. */
export async function isZip({ bytes }: Input): Promise<boolean> {
  const [p, k, third, fourth] = await bytes.peek(4);
  return p === 0x50 && k === 0x4b && (third === 3 || third === 5) && fourth === third + 1;
}

/** The content decides where it can, so that standard input and misnamed files work. */
export async function detectFormat(input: Input): Promise<InputFormat> {
  const { bytes, extension } = input;
  const head = await bytes.peek(HEAD_BYTES);
  if (head.length === 0) throw badFile('it is empty.');
  if (/^[fib]vecs$/.test(extension)) return 'fvecs';
  const raw = byteText(head);
  const signed = SIGNATURES.find(([signature]) => signature.test(raw));
  if (signed && extension !== 'shx') return signed[1];
  if (head[0] === 0 && head[1] === 0 && head[2] >= 8 && head[2] <= 14 && head[3] > 0) return 'idx';
  const other = otherFormat(raw, extension);
  if (other) throw badFile(`it is ${other}.`);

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
