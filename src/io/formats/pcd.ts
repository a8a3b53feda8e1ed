import { quote } from '../../problem/errors.js';
import { badFile, checkLimit, counted, parseCount } from '../limits.js';
import { viewOf } from '../source/byte-reader.js';
import type { Input } from '../source/input.js';
import { bytesOf, isNumberType, numberField, type Field } from '../table/binary-fields.js';
import { collectRecords, readRecords } from '../table/binary-rows.js';
import type { Table } from '../table/collector.js';
import { readTextHeader, readTextPoints } from '../text/cloud-text.js';

/** Three bytes of LZF give at most 264. */
const BEST_LZF_RATIO = 88;

/** The Point Cloud Library's format: text, binary or compressed. */
export async function readPcd(input: Input): Promise<Table> {
  const { entries, body } = await readTextHeader(input, 'DATA');
  const header = new Map(entries.map(([word, ...values]) => [word, values]));
  const countOf = (word: string): number => parseCount(header.get(word)?.[0], word);
  const count = header.has('POINTS') ? countOf('POINTS') : countOf('WIDTH') * countOf('HEIGHT');
  if (count === 0) throw badFile('it holds no points.');
  const groups = parseFields(header, input);
  const columns = groups.flat();
  if (columns.length === 0) throw badFile('its header names no FIELDS.');
  const recordBytes = sizeOf(columns);
  // A depth camera writes NaN for each pixel that saw nothing.
  const layout = { columns, unit: 'point' as const, hasEmptyRows: true };

  const [storage] = header.get('DATA')!;
  if (storage === 'ascii') return readTextPoints(input, body(), layout, count);
  if (storage === 'binary') return readRecords(input, layout, count, recordBytes);
  if (storage !== 'binary_compressed') throw badFile(`its DATA ${quote(storage ?? '')} is not known.`);

  const sizes = viewOf(await input.bytes.take(8, 'the compressed points'));
  const [packedBytes, fullBytes] = [sizes.getUint32(0, true), sizes.getUint32(4, true)];
  // Padding is not stored.
  const stored = groups.filter(([first]) => first && first.name.split('[')[0] !== '_');
  if (fullBytes !== count * sizeOf(stored.flat()) || fullBytes > packedBytes * BEST_LZF_RATIO) {
    throw badFile(`its compressed data does not hold the ${counted(count, 'point')} that its header announces.`);
  }
  checkLimit(fullBytes, 'wholeFile', 'bytes of compressed points');
  const records = interleave(
    unpackLzf(await input.bytes.take(packedBytes, 'the compressed points'), fullBytes),
    stored,
    count,
    recordBytes,
  );
  return collectRecords(input, { ...layout, rows: count }, records, (row) => row * recordBytes);
}

const sizeOf = (fields: Field[]): number => fields.reduce((sum, { type }) => sum + bytesOf(type!), 0);

/** For each of FIELDS, a column for each of its COUNT numbers. */
function parseFields(header: Map<string, string[]>, { bytes }: Input): Field[][] {
  let offset = 0;
  let columns = 0;
  return (header.get('FIELDS') ?? []).map((name, i) => {
    const type = `${header.get('TYPE')?.[i] ?? 'F'}${header.get('SIZE')?.[i] ?? 4}`.toLowerCase();
    if (!isNumberType(type)) throw badFile(`the field ${quote(name)} has no known TYPE and SIZE.`);
    const length = parseCount(header.get('COUNT')?.[i] ?? '1', 'COUNT');
    checkLimit((columns += length), 'columns', 'columns');
    bytes.expect(Math.floor(columns / BEST_LZF_RATIO) - bytes.position, `the field ${quote(name)}`);
    const start = offset;
    offset += length * bytesOf(type);
    if (length === 1) return [numberField(name, type, start)];
    return Array.from({ length }, (_nothing, j) => ({
      ...numberField(`${name}[${j}]`, type, start + j * bytesOf(type)),
      list: name,
    }));
  });
}

/** Compressed files store one field of all points, then the next. */
function interleave(byField: Uint8Array, groups: Field[][], count: number, recordBytes: number): Uint8Array {
  checkLimit(count * recordBytes, 'wholeFile', 'bytes of compressed points');
  const records = new Uint8Array(count * recordBytes);
  let from = 0;
  for (const group of groups) {
    const size = sizeOf(group);
    for (let start = group[0].offset; start < records.length; start += recordBytes)
      for (let i = 0; i < size; i++) records[start + i] = byField[from++];
  }
  return records;
}

function unpackLzf(packed: Uint8Array, length: number): Uint8Array {
  const full = new Uint8Array(length);
  let from = 0;
  let to = 0;
  while (from < packed.length && to < length) {
    const control = packed[from++];
    if (control < 32) {
      for (let left = control + 1; left > 0; left--) full[to++] = packed[from++];
      continue;
    }
    const run = 2 + (control >> 5) + (control >> 5 === 7 ? packed[from++] : 0);
    const distance = 1 + ((control & 31) << 8) + packed[from++];
    if (distance > to) break;
    for (const end = to + run; to < end; to++) full[to] = full[to - distance];
  }
  if (from !== packed.length || to !== length) throw badFile('its compressed points are damaged.');
  return full;
}
