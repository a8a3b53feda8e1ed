// Fixed-size binary records, as NumPy, IDX, fvecs, PLY, PCD and LAS store them.
import { counted } from '../limits.js';
import { viewOf } from '../source/byte-reader.js';
import type { Input } from '../source/input.js';
import { arrayFields, BinaryRow, bytesOf, type Field } from './binary-fields.js';
import { Collector, type Table } from './collector.js';
import { KeptBytes } from './kept-bytes.js';
import type { Layout } from './layout.js';
import { storedNumber } from './sink.js';

export const ARRAY_TYPES = {
  f4: Float32Array,
  f8: Float64Array,
  u1: Uint8Array,
  i1: Int8Array,
  u2: Uint16Array,
  i2: Int16Array,
  u4: Uint32Array,
  i4: Int32Array,
};

/** The typed array that can view such records as they are. */
function arrayTypeOf(fields: Field[], recordBytes: number): (typeof ARRAY_TYPES)[keyof typeof ARRAY_TYPES] | undefined {
  const { type } = fields[0];
  if (!type || recordBytes !== fields.length * bytesOf(type)) return undefined;
  const plain = fields.every(
    (field) => field.type === type && !field.convert && (!field.bigEndian || bytesOf(type) === 1),
  );
  return plain ? ARRAY_TYPES[type as keyof typeof ARRAY_TYPES] : undefined;
}

/** Streams `count` records that follow each other. */
export async function readRecords(
  input: Input,
  layout: Layout & { columns: Field[] },
  count: number,
  recordBytes: number,
): Promise<Table> {
  const { bytes } = input;
  const what = `the ${counted(count, layout.unit)} that its header announces`;
  bytes.expect(count * recordBytes, what);
  const keeper: Layout['keeper'] = (plan) => new KeptBytes(layout.columns, recordBytes, plan);
  const collector = new Collector({ keeper, ...layout, rows: bytes.size === undefined ? undefined : count }, input);
  collector.checkRoomFor(count);
  if (!layout.hasEmptyRows) offerRecords(input, collector, layout.columns, count, recordBytes);
  const row = new BinaryRow(layout.columns);
  const Numbers = arrayTypeOf(layout.columns, recordBytes);
  for await (const block of bytes.records(count, recordBytes, what)) {
    if (Numbers) {
      const { buffer, byteOffset, length } = block.byteOffset % Numbers.BYTES_PER_ELEMENT === 0 ? block : block.slice();
      if (collector.addBlock(new Numbers(buffer as ArrayBuffer, byteOffset, length / Numbers.BYTES_PER_ELEMENT)))
        continue;
    }
    row.view = viewOf(block);
    for (row.start = 0; row.start < block.length; row.start += recordBytes) collector.add(row);
  }
  return collector.finish();
}

function offerRecords(input: Input, { choice }: Collector, fields: Field[], count: number, recordBytes: number): void {
  const { sink, skipInvalid } = input.options;
  const { size, position: start } = input.bytes;
  if (!sink?.findRecords || skipInvalid || size === undefined || choice.names !== undefined) return;
  const coordinates = choice.coordinates.flatMap((column) => storedNumber(fields[column]) ?? []);
  const weights = choice.weights === undefined ? undefined : storedNumber(fields[choice.weights]);
  if (coordinates.length < choice.coordinates.length || (choice.weights !== undefined && !weights)) return;
  sink.findRecords({ size, start, count, recordBytes, coordinates, weights });
}

/** Reads `rows` records that are in memory, in any order. */
export function collectRecords(
  input: Input,
  layout: Layout & { columns: Field[]; rows: number },
  data: Uint8Array,
  startOf: (row: number) => number,
): Table {
  const collector = new Collector(layout, input);
  const row = new BinaryRow(layout.columns);
  row.view = viewOf(data);
  for (let i = 0; i < layout.rows; i++) {
    row.start = startOf(i);
    collector.add(row);
  }
  return collector.finish();
}

/** Reads a table of costs that a text format has laid out as numbers. */
export function collectMatrix(input: Input, data: Float64Array, width: number): Table {
  const layout = { columns: arrayFields(width, 'f8'), unit: 'row' as const, rows: data.length / width };
  return collectRecords(
    input,
    layout,
    new Uint8Array(data.buffer, data.byteOffset, data.byteLength),
    (row) => 8 * width * row,
  );
}

/** The same, where the format gives each site a price. */
export function collectPricedMatrix(input: Input, data: Float64Array, prices: Float64Array): Table {
  const table = collectMatrix(input, data, prices.length);
  return { ...table, prices: Float64Array.from(table.columns, (name) => prices[Number(name.slice(1)) - 1]) };
}
