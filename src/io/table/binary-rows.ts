// Fixed-size binary records, as NumPy, IDX, fvecs, PLY, PCD and LAS store them.
import { counted } from '../limits.js';
import { viewOf } from '../source/byte-reader.js';
import type { Input } from '../source/input.js';
import { Collector, type Table } from './collector.js';
import { unnamedColumns, type Column, type Layout, type Row } from './layout.js';

/** NumPy's codes: the kind, then the size in bytes. */
const NUMBER_TYPES = ['f4', 'f8', 'f2', 'u1', 'i1', 'u2', 'i2', 'u4', 'i4', 'u8', 'i8'] as const;
export type NumberType = (typeof NUMBER_TYPES)[number];

export const isNumberType = (code: string): code is NumberType => NUMBER_TYPES.includes(code as NumberType);
export const bytesOf = (type: NumberType): number => Number(type[1]);

export interface Field extends Column {
  /** From the start of the record. */
  offset: number;
  /** Absent for a field that is no number. */
  type?: NumberType;
  bigEndian?: boolean;
  /** Turns the stored number into the real one. */
  convert?: (stored: number) => number;
  readText?: (view: DataView, at: number) => string;
}

export function numberField(name: string, type: NumberType, offset: number, bigEndian = false): Field {
  return { name, type, offset, bigEndian, numeric: true, narrow: type === 'f4' || bytesOf(type) <= 2 };
}

/** The fields of a row of `width` numbers of one type. */
export function arrayFields(width: number, type: NumberType, bigEndian = false, start = 0): Field[] {
  return unnamedColumns(width).map((name, column) =>
    numberField(name, type, start + column * bytesOf(type), bigEndian),
  );
}

export class BinaryRow implements Row {
  view: DataView = new DataView(new ArrayBuffer(0));
  /** Where the current record starts in `view`. */
  start = 0;
  private readonly types: Int8Array;

  constructor(private readonly fields: Field[]) {
    this.types = Int8Array.from(fields, ({ type }) => NUMBER_TYPES.indexOf(type!));
  }

  number(column: number): number {
    const { offset, bigEndian, convert } = this.fields[column];
    const stored = readNumber(this.view, this.start + offset, this.types[column], !bigEndian);
    return convert ? convert(stored) : stored;
  }

  text(column: number): string {
    const { type, offset, bigEndian, readText } = this.fields[column];
    if (type === 'i8' || type === 'u8')
      return String(this.view[type === 'i8' ? 'getBigInt64' : 'getBigUint64'](this.start + offset, !bigEndian));
    return type ? String(this.number(column)) : (readText?.(this.view, this.start + offset) ?? '');
  }
}

/** `type` is a position in NUMBER_TYPES. */
function readNumber(view: DataView, at: number, type: number, littleEndian: boolean): number {
  switch (type) {
    case 0:
      return view.getFloat32(at, littleEndian);
    case 1:
      return view.getFloat64(at, littleEndian);
    case 2:
      return fromFloat16(view.getUint16(at, littleEndian));
    case 3:
      return view.getUint8(at);
    case 4:
      return view.getInt8(at);
    case 5:
      return view.getUint16(at, littleEndian);
    case 6:
      return view.getInt16(at, littleEndian);
    case 7:
      return view.getUint32(at, littleEndian);
    case 8:
      return view.getInt32(at, littleEndian);
    case 9:
      return Number(view.getBigUint64(at, littleEndian));
    case 10:
      return Number(view.getBigInt64(at, littleEndian));
    default:
      return NaN;
  }
}

const FLOAT16_UNITS = Float64Array.from({ length: 31 }, (_nothing, exponent) => 2 ** (Math.max(exponent, 1) - 25));

function fromFloat16(bits: number): number {
  const exponent = (bits >> 10) & 31;
  const fraction = bits & 1023;
  const size =
    exponent === 31
      ? fraction === 0
        ? Infinity
        : NaN
      : (exponent === 0 ? fraction : 1024 + fraction) * FLOAT16_UNITS[exponent];
  return bits & 0x8000 ? -size : size;
}

const ARRAY_TYPES = {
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
  const collector = new Collector({ ...layout, rows: bytes.size === undefined ? undefined : count }, input);
  collector.checkRoomFor(count);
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
