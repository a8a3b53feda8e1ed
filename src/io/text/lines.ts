import { badOption } from '../../problem/errors.js';
import { badFile, checkLimit } from '../limits.js';
import { joinBytes, viewOf } from '../source/byte-reader.js';
import type { Input } from '../source/input.js';

/** Small pieces die young, which keeps the heap small and the garbage collector quick. */
const PIECE_BYTES = 1 << 16;
/** Kept out of the loop that uses it: minified, a pattern right after `for await (…)` trips Vite's scanner. */
const CONTENT = /[^\s,;|"]/;
export const LEGACY_NOTE = 'The text is not UTF-8, so it was read as windows-1252. If that is wrong, give --encoding.';

/** The Unicode encoding that a byte-order mark, or the zero bytes of plain characters, give away. */
export function wideEncoding(head: Uint8Array): string | undefined {
  const [a, b, c, d] = head;
  if (a === 0xff && b === 0xfe) return c === 0 && d === 0 ? 'utf-32le' : 'utf-16le';
  if (a === 0xfe && b === 0xff) return 'utf-16be';
  if (a === 0 && b === 0 && c === 0xfe && d === 0xff) return 'utf-32be';
  const sample = head.subarray(0, 400);
  const zeros = [0, 1].map((parity) => sample.filter((byte, i) => byte === 0 && i % 2 === parity).length);
  if (Math.max(...zeros) <= sample.length / 4 || Math.min(...zeros) > sample.length / 40) return undefined;
  return zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be';
}

/** The rest of the input as text, piece by piece, without a byte-order mark. */
export async function* decodeText(input: Input): AsyncGenerator<string> {
  let [emptyLines, emptyCharacters] = [0, 0];
  for await (const piece of decodePieces(input)) {
    if (CONTENT.test(piece)) [emptyLines, emptyCharacters] = [0, 0];
    else {
      emptyLines += piece.split(/\r\n?|\n/).length - 1;
      emptyCharacters += piece.length;
      checkLimit(emptyLines, 'emptyLines', 'empty lines in a row');
      checkLimit(emptyCharacters, 'emptyCharacters', 'blanks and delimiters in a row');
    }
    yield piece;
  }
}

async function* decodePieces(input: Input): AsyncGenerator<string> {
  const encoding = wideEncoding(await input.bytes.peek(400)) ?? input.options.encoding;
  if (encoding === undefined) return yield* decodeUtf8OrLegacy(input);
  if (/^utf-32[lb]e$/.test(encoding)) return yield* decodeUtf32(input, encoding === 'utf-32le');
  let decoder;
  try {
    decoder = new TextDecoder(encoding);
  } catch {
    throw badOption('--encoding', 'a known encoding, such as utf-8, windows-1250 or shift_jis', encoding);
  }
  for await (const chunk of input.bytes.rest(PIECE_BYTES)) yield decoder.decode(chunk, { stream: true });
  yield decoder.decode();
}

async function* decodeUtf8OrLegacy({ bytes, notes }: Input): AsyncGenerator<string> {
  const utf8 = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
  let legacy: TextDecoder | undefined;
  const decode = (piece: Uint8Array): string => {
    try {
      if (!legacy) return utf8.decode(piece).replace(/^\ufeff+/, '');
    } catch {
      legacy = new TextDecoder('windows-1252');
      notes.push(LEGACY_NOTE);
    }
    // Without `stream`, some versions of Node decode this code page as Latin-1.
    return legacy.decode(piece, { stream: true });
  };
  let carried: Uint8Array = new Uint8Array(0);
  for await (const chunk of bytes.rest(PIECE_BYTES)) {
    const piece = carried.length > 0 ? joinBytes([carried, chunk]) : chunk;
    // Hold back a last character that may go on in the next piece.
    let end = piece.length;
    for (let back = 1; back <= 3; back++) if (piece[piece.length - back] >= 0xc0) end = piece.length - back;
    carried = piece.subarray(end);
    yield decode(piece.subarray(0, end));
  }
  yield decode(carried);
}

async function* decodeUtf32({ bytes }: Input, littleEndian: boolean): AsyncGenerator<string> {
  for (let length; (length = (await bytes.peek(PIECE_BYTES)).length) > 0;) {
    const view = viewOf(await bytes.take(4 * Math.ceil(length / 4), 'a character'));
    const codes = Array.from({ length: view.byteLength / 4 }, (_nothing, i) => view.getUint32(4 * i, littleEndian));
    if (codes.some((code) => code > 0x10ffff)) throw badFile('it starts as UTF-32 text, but holds other data.');
    yield String.fromCodePoint(...codes.filter((code) => code !== 0xfeff));
  }
}

/** The lines of a text with any line ends. */
export class Lines {
  /** The number of the line that was given out last, from 1. */
  number = 0;
  private held: string[] = [];
  private partial = '';
  private afterReturn = false;
  private readonly pieces: AsyncIterator<string>;

  /** `linesBefore` counts the lines of a header that was read as bytes. */
  constructor(input: Input, linesBefore = 0) {
    this.pieces = decodeText(input);
    this.number = linesBefore;
  }

  /** The coming lines, without moving on: `count` of them, or fewer where they are long. */
  async peek(count: number): Promise<string[]> {
    const enough = (): boolean =>
      this.held.length >= count ||
      (this.held.length >= 4 && this.held.reduce((sum, line) => sum + line.length, 0) > 1e6);
    while (!enough() && (await this.fill()));
    return this.held.slice(0, count);
  }

  async next(): Promise<string | undefined> {
    while (this.held.length === 0) if (!(await this.fill())) return undefined;
    this.number++;
    return this.held.shift();
  }

  async skip(count: number): Promise<void> {
    for (let left = count; left > 0 && (await this.next()) !== undefined; left--);
  }

  /** Visits the remaining lines, until `visit` returns false. */
  async forEach(visit: (line: string) => boolean | void): Promise<void> {
    do {
      const { held } = this;
      for (let i = 0; i < held.length; i++) {
        this.number++;
        if (visit(held[i]) === false) return void (this.held = held.slice(i + 1));
      }
      this.held = [];
    } while (await this.fill());
  }

  private async fill(): Promise<boolean> {
    const { done, value } = await this.pieces.next();
    if (done) {
      // Old DOS programs end a file with Ctrl-Z.
      const last = this.partial.endsWith('\x1a') ? this.partial.slice(0, -1) : this.partial;
      this.partial = '';
      if (last === '') return false;
      this.held.push(last);
      return true;
    }
    if (value === '') return true;
    const piece = this.afterReturn && value[0] === '\n' ? value.slice(1) : value;
    this.afterReturn = value.endsWith('\r');
    const lines = piece.includes('\r') ? piece.split(/\r\n?|\n/) : piece.split('\n');
    lines[0] = this.partial + lines[0];
    checkLimit(lines[0].length, 'line', `characters in line ${this.number + this.held.length + 1}`);
    this.partial = lines.pop()!;
    this.held = this.held.length > 0 ? this.held.concat(lines) : lines;
    return true;
  }
}
