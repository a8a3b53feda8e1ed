// The fields of a fixed-size binary record, and a cursor that reads them.
import { unnamedColumns, type Column, type Row } from './layout.js';

/** NumPy's codes: the kind, then the size in bytes. */
export const NUMBER_TYPES = ['f4', 'f8', 'f2', 'u1', 'i1', 'u2', 'i2', 'u4', 'i4', 'u8', 'i8'] as const;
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
  /** Where `convert` multiplies and adds, and so gives numbers that `type` cannot hold. */
  scaled?: { scale: number; shift: number };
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
export function readNumber(view: DataView, at: number, type: number, littleEndian: boolean): number {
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
  const sign = bits & 0x8000 ? -1 : 1;
  if (exponent === 31) return fraction === 0 ? sign * Infinity : NaN;
  return sign * (exponent === 0 ? fraction : 1024 + fraction) * FLOAT16_UNITS[exponent];
}
