import type { InputColumn, LasParts } from '../types.js';
import { BinaryRow, type Field } from './binary-fields.js';
import { describeColumn, type KeepPlan, type RowKeeper } from './kept-rows.js';
import type { Row } from './layout.js';
import { exactNumber, shortestFloat32 } from './values.js';

const BLOCK_BYTES = 1 << 20;

/** Keeps fixed-size binary records as they are, which takes the least memory and loses no bit. */
export class KeptBytes implements RowKeeper {
  readonly columns: InputColumn[];
  readonly whole = true;
  las?: LasParts;
  private readonly blocks: Uint8Array[] = [];
  private readonly perBlock: number;
  private readonly cursor: BinaryRow;
  private rows = 0;

  constructor(
    private readonly fields: Field[],
    private readonly recordBytes: number,
    { coordinates }: KeepPlan,
  ) {
    this.columns = fields.map((field, i) => describeColumn(field, coordinates.has(i)));
    this.perBlock = Math.ceil(BLOCK_BYTES / recordBytes);
    this.cursor = new BinaryRow(fields);
  }

  keep(row?: Row): void {
    const { view, start } = row as BinaryRow;
    const place = this.rows++ % this.perBlock;
    if (place === 0) this.blocks.push(new Uint8Array(this.perBlock * this.recordBytes));
    const record = new Uint8Array(view.buffer, view.byteOffset + start, this.recordBytes);
    this.blocks.at(-1)!.set(record, place * this.recordBytes);
  }

  record(row: number): Uint8Array {
    const start = (row % this.perBlock) * this.recordBytes;
    return this.blocks[Math.floor(row / this.perBlock)].subarray(start, start + this.recordBytes);
  }

  at(row: number): unknown[] {
    const { cursor } = this;
    const { buffer, byteOffset } = this.record(row);
    cursor.view = new DataView(buffer, byteOffset);
    return this.fields.map(({ type, scaled }, column) => {
      if (!type) return cursor.text(column);
      if (!scaled && (type === 'i8' || type === 'u8')) return exactNumber(cursor.text(column));
      const value = cursor.number(column);
      if (!Number.isFinite(value)) return Number.isNaN(value) ? null : String(value);
      // Scaling leaves noise in the last digits.
      return scaled ? Number(value.toPrecision(15)) : type === 'f4' ? shortestFloat32(value) : value;
    });
  }
}
