// For files beyond the memory: a reader hands its rows on block by block, and keeps none.
import type { NumberType, Field } from './binary-fields.js';
import type { Table } from './collector.js';

/** A number in a record: the stored value, times `scale`, plus `shift`. */
export interface StoredNumber {
  offset: number;
  type: NumberType;
  bigEndian: boolean;
  scale: number;
  shift: number;
}

/** The chosen columns of records that follow each other. */
export interface RecordLayout {
  /** The size of what holds the records, and the position of the first in it. */
  size: number;
  start: number;
  count: number;
  recordBytes: number;
  coordinates: StoredNumber[];
  weights?: StoredNumber;
}

export interface RowSink {
  /** Receives every block but the last, which the reader returns. A block counts its rows from 0. */
  take(block: Table): void;
  /** Is told the number of rows, where the file announces it. */
  expect?(rows: number): void;
  /** Is told before any block if the rows can also be read straight from their records. */
  findRecords?(layout: RecordLayout): void;
  /** With `keepRows`: whether to keep the cells of this row of the file. */
  keeps?(row: number): boolean;
}

const BLOCK = { rows: 2 ** 16, numbers: 2 ** 19 };

export const rowsPerBlock = (width: number): number => Math.min(BLOCK.rows, Math.ceil(BLOCK.numbers / width));

/** Undefined where the field is no plain or scaled number. */
export function storedNumber(field: Field | undefined): StoredNumber | undefined {
  if (!field?.type || (field.convert && !field.scaled)) return undefined;
  const { offset, type, bigEndian = false, scaled = { scale: 1, shift: 0 } } = field;
  return { offset, type, bigEndian, ...scaled };
}
