// What PLY and PCD share: a header of text, and points that may be text too.
import { badFile, counted, grouped } from '../limits.js';
import { byteText } from '../source/byte-reader.js';
import type { Input } from '../source/input.js';
import { CHUNK_BYTES } from '../source/source.js';
import { Collector, type Table } from '../table/collector.js';
import type { Layout } from '../table/layout.js';
import { Cells } from './cells.js';
import { Lines, wideEncoding } from './lines.js';

export interface TextHeader {
  /** The words of each line that has any. */
  entries: string[][];
  /** The lines after the header. Call it once, and only where they are text. */
  body(): Lines;
}

/** Reads up to and including the line that starts with `lastWord`. */
export async function readTextHeader(input: Input, lastWord: string): Promise<TextHeader> {
  const head = await input.bytes.peek(CHUNK_BYTES);
  const wide = wideEncoding(head) ? new Lines(input) : undefined;
  const text = byteText(head);
  // Binary data may start with a line feed, so a lone carriage return ends a line only where the first line ends so.
  const lines = wide
    ? await wide.peek(10_000)
    : text.split(/^[^\r\n]*\r(?!\r?\n)/.test(text) ? '\r' : '\n', 10_000).slice(0, -1);
  const count = 1 + lines.findIndex((line) => line.trim().split(/\s/, 1)[0] === lastWord);
  if (count === 0) throw badFile(`it is cut short or damaged: its header has no ${lastWord} line.`);
  const header = lines.slice(0, count);
  await (wide ? wide.skip(count) : input.bytes.skip(header.join().length + 1, 'the header'));
  const entries = header.map((line) => line.replace(/^ï»¿/, '').trim().split(/\s+/)).filter(([word]) => word !== '');
  return { entries, body: () => wide ?? new Lines(input, count) };
}

/** Reads `count` lines of numbers. With `longerLines`, more may follow the columns in each. */
export async function readTextPoints(
  input: Input,
  lines: Lines,
  { columns, hasEmptyRows }: Pick<Layout, 'columns' | 'hasEmptyRows'>,
  count: number,
  longerLines = false,
): Promise<Table> {
  const announced = `the ${counted(count, 'point')} that its header announces`;
  input.bytes.expect(2 * count * columns.length - input.bytes.position, announced);
  // Text often has more digits than the type that the header names.
  const collector = new Collector(
    { columns: columns.map((column) => ({ ...column, narrow: false })), unit: 'line', hasEmptyRows },
    input,
  );
  const cells = new Cells(' ', '.');
  await lines.forEach((line) => {
    if (collector.rows === count) return false;
    cells.split(line);
    if (cells.count === columns.length || (longerLines && cells.count > columns.length))
      collector.add(cells, lines.number);
    else if (line.trim() !== '')
      collector.reject(` has ${counted(cells.count, 'value')}, but the header names ${columns.length}.`, lines.number);
  });
  if (collector.rows < count) throw badFile(`it is cut short: it holds ${grouped(collector.rows)} of ${announced}.`);
  return collector.finish();
}
