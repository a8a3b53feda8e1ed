import { badFile, checkLimit, grouped } from '../limits.js';
import { CHUNK_BYTES } from './source.js';

const NOTHING = new Uint8Array(0);
const latin1 = new TextDecoder('latin1');

/** One character for each byte, for headers and signatures. */
export const byteText = (bytes: Uint8Array): string => latin1.decode(bytes);
export const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);

export function joinBytes(parts: Uint8Array[]): Uint8Array {
  if (parts.length === 1) return parts[0];
  const joined = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let filled = 0;
  for (const part of parts) {
    joined.set(part, filled);
    filled += part.length;
  }
  return joined;
}

/** Reads a stream from front to back. Memory follows the bytes that arrive, never the bytes that a header promises. */
export class ByteReader {
  position = 0;
  private pending: Uint8Array = NOTHING;
  private readonly iterator: AsyncIterator<Uint8Array>;

  /** `size` is the exact length, and `largestSize` a bound on it. */
  constructor(
    chunks: AsyncIterable<Uint8Array>,
    readonly size?: number,
    private largestSize = size ?? Infinity,
  ) {
    this.iterator = chunks[Symbol.asyncIterator]();
  }

  /** The next `length` bytes, or all that are left, without moving on. */
  async peek(length: number): Promise<Uint8Array> {
    const parts = this.pending.length > 0 ? [this.pending] : [];
    for (let held = this.pending.length; held < length;) {
      const { done, value } = await this.iterator.next();
      if (done) {
        this.largestSize = this.position + held;
        break;
      }
      parts.push(value);
      held += value.length;
    }
    this.pending = joinBytes(parts);
    return this.pending.subarray(0, length);
  }

  /** Refuses at once a file that cannot hold `length` more bytes. */
  expect(length: number, what: string): void {
    if (this.position + length <= this.largestSize) return;
    const left = `${this.size === undefined ? 'at most' : 'only'} ${grouped(this.largestSize - this.position)}`;
    throw badFile(`it is cut short or damaged: ${grouped(length)} bytes are needed for ${what}, but ${left} are left.`);
  }

  async take(length: number, what: string): Promise<Uint8Array> {
    this.expect(length, what);
    if (length > CHUNK_BYTES && this.size !== undefined) return this.takeLarge(length, what);
    const bytes = await this.peek(length);
    if (bytes.length < length)
      throw badFile(`it is cut short: it ends after ${grouped(this.position + bytes.length)} bytes, within ${what}.`);
    return this.advance(length);
  }

  async skip(length: number, what: string): Promise<void> {
    this.expect(length, what);
    for (let left = length; left > 0; left -= CHUNK_BYTES) await this.take(Math.min(left, CHUNK_BYTES), what);
  }

  /** Blocks of whole records. */
  async *records(count: number, recordBytes: number, what: string): AsyncGenerator<Uint8Array> {
    this.expect(count * recordBytes, what);
    const perBlock = Math.max(1, Math.floor(CHUNK_BYTES / recordBytes));
    for (let left = count; left > 0;) {
      await this.peek(1);
      const whole = Math.min(left, perBlock, Math.floor(this.pending.length / recordBytes));
      // Only a record that lies across chunks is copied.
      const head = this.advance(whole * recordBytes || this.pending.length);
      yield whole > 0 ? head : joinBytes([head, await this.take(recordBytes - head.length, what)]);
      left -= whole || 1;
    }
  }

  async *rest(chunkBytes = CHUNK_BYTES): AsyncGenerator<Uint8Array> {
    while ((await this.peek(1)).length > 0) yield this.advance(Math.min(this.pending.length, chunkBytes));
  }

  async takeRest(what: string): Promise<Uint8Array> {
    const check = (length: number): void => checkLimit(length, 'wholeFile', `bytes in ${what}`);
    if (this.size !== undefined) {
      check(this.size);
      return this.take(this.size - this.position, what);
    }
    const parts = [];
    for await (const chunk of this.rest()) {
      check(this.position);
      parts.push(chunk);
    }
    return joinBytes(parts);
  }

  async close(): Promise<void> {
    await this.iterator.return?.();
  }

  /** Fills one array, where joining the chunks would hold the bytes twice. */
  private async takeLarge(length: number, what: string): Promise<Uint8Array> {
    const bytes = new Uint8Array(length);
    for (let filled = 0; filled < length; filled += CHUNK_BYTES)
      bytes.set(await this.take(Math.min(CHUNK_BYTES, length - filled), what), filled);
    return bytes;
  }

  private advance(length: number): Uint8Array {
    const bytes = this.pending.subarray(0, length);
    this.pending = this.pending.subarray(length);
    this.position += length;
    return bytes;
  }
}
