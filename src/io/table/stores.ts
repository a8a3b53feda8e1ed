// Growing stores for millions of rows. They never hold more than twice their content.
import type { RowNames } from '../types.js';

const FIRST_BLOCK = 1 << 10;
const LARGEST_BLOCK = 1 << 21;
const NAMES_PER_BLOCK = 4096;

export class NumberStore<Data extends Float32Array | Float64Array | Uint32Array> {
  /** Write at `block[filled]` after `makeRoom`, then raise `filled`. */
  block: Data;
  filled = 0;
  private readonly full: Data[] = [];

  constructor(
    private readonly Block: new (length: number) => Data,
    expected = FIRST_BLOCK,
  ) {
    this.block = new Block(expected);
  }

  makeRoom(length: number): void {
    if (this.filled + length <= this.block.length) return;
    this.full.push(this.block.subarray(0, this.filled) as Data);
    this.block = new this.Block(Math.max(length, Math.min(LARGEST_BLOCK, 2 * this.block.length)));
    this.filled = 0;
  }

  push(value: number): void {
    this.makeRoom(1);
    this.block[this.filled++] = value;
  }

  finish(): Data {
    if (this.full.length === 0 && this.filled === this.block.length) return this.block;
    const blocks = [...this.full.splice(0), this.block.subarray(0, this.filled)];
    const all = new this.Block(blocks.reduce((sum, block) => sum + block.length, 0));
    let start = 0;
    for (const block of blocks) {
      all.set(block, start);
      start += block.length;
    }
    return all;
  }
}

/** Packs names as UTF-8: a string for each would take several times the memory, and keep the file's text alive. */
export class NameStore implements RowNames {
  private readonly blocks: Uint8Array[] = [];
  private recent: string[] = [];
  private opened = { block: -1, names: [''] };

  constructor(readonly column: string) {}

  push(name: string): void {
    if (this.recent.push(name) < NAMES_PER_BLOCK) return;
    this.blocks.push(new TextEncoder().encode(JSON.stringify(this.recent)));
    this.recent = [];
  }

  at(row: number): string {
    const block = Math.floor(row / NAMES_PER_BLOCK);
    if (block >= this.blocks.length) return this.recent[row - this.blocks.length * NAMES_PER_BLOCK];
    if (this.opened.block !== block) this.opened = { block, names: JSON.parse(new TextDecoder().decode(this.blocks[block])) };
    return this.opened.names[row % NAMES_PER_BLOCK];
  }
}
