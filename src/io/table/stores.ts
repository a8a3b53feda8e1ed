// Growing stores for millions of rows. They hold little more than their content.
import type { RowNames } from '../types.js';

const FIRST_BLOCK = 1 << 10;
const LARGEST_BLOCK = 1 << 19;
const NAMES_PER_BLOCK = 4096;

/**
 * Shrinking a resizable buffer frees its memory at once, where a dropped one waits for the garbage collector.
 * Older browsers give a plain buffer.
 */
type Shrinkable = ArrayBuffer & { resize?(bytes: number): void };
const ShrinkableBuffer = ArrayBuffer as new (bytes: number, options: { maxByteLength: number }) => Shrinkable;

export class NumberStore<Data extends Float32Array | Float64Array | Uint32Array> {
  /** Write at `block[filled]` after `makeRoom`, then raise `filled`. */
  block: Data;
  filled = 0;
  private readonly full: Shrinkable[] = [];

  constructor(
    private readonly Block: new (length: number) => Data,
    expected = FIRST_BLOCK,
  ) {
    this.block = new Block(expected);
  }

  makeRoom(length: number): void {
    if (this.filled + length <= this.block.length) return;
    this.setAside();
    const wanted = Math.max(length, Math.min(LARGEST_BLOCK, 2 * this.block.length));
    if (wanted > this.block.length) this.block = new this.Block(wanted);
  }

  push(value: number): void {
    this.makeRoom(1);
    this.block[this.filled++] = value;
  }

  /** Gives the content. The next that is written may overwrite it. */
  finish(): Data {
    const content = this.content();
    this.filled = 0;
    return content;
  }

  private content(): Data {
    if (this.full.length === 0)
      return this.filled === this.block.length ? this.block : (this.block.slice(0, this.filled) as Data);
    this.setAside();
    const all = new this.Block(
      this.full.reduce((sum, { byteLength }) => sum + byteLength, 0) / this.block.BYTES_PER_ELEMENT,
    );
    let start = 0;
    for (const buffer of this.full.splice(0)) {
      new Uint8Array(all.buffer, start, buffer.byteLength).set(new Uint8Array(buffer));
      start += buffer.byteLength;
      buffer.resize?.(0);
    }
    return all;
  }

  private setAside(): void {
    const bytes = this.filled * this.block.BYTES_PER_ELEMENT;
    const buffer = new ShrinkableBuffer(bytes, { maxByteLength: bytes });
    new Uint8Array(buffer).set(new Uint8Array(this.block.buffer, 0, bytes));
    this.full.push(buffer);
    this.filled = 0;
  }
}

/**
 * Packs values as JSON in UTF-8: a string for each would take several times the memory, and keep the file's text alive.
 */
export class PackedStore<Value> {
  private readonly blocks: Uint8Array[] = [];
  private recent: Value[] = [];
  private opened: { block: number; values: Value[] } = { block: -1, values: [] };

  /** Reading one value unpacks its whole block, so large values want small blocks. */
  constructor(private readonly perBlock = 64) {}

  push(value: Value): void {
    if (this.recent.push(value) < this.perBlock) return;
    this.blocks.push(new TextEncoder().encode(JSON.stringify(this.recent)));
    this.recent = [];
  }

  at(row: number): Value {
    const block = Math.floor(row / this.perBlock);
    if (block >= this.blocks.length) return this.recent[row - this.blocks.length * this.perBlock];
    if (this.opened.block !== block)
      this.opened = { block, values: JSON.parse(new TextDecoder().decode(this.blocks[block])) };
    return this.opened.values[row % this.perBlock];
  }
}

export class NameStore extends PackedStore<string> implements RowNames {
  constructor(readonly column: string) {
    super(NAMES_PER_BLOCK);
  }
}
