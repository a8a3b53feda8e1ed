import { quote } from '../../problem/errors.js';
import { badFile, counted, grouped } from '../limits.js';
import type { Input } from '../source/input.js';
import { Collector, type Table } from '../table/collector.js';
import { unnamedColumns, type Row } from '../table/layout.js';
import { Cells } from '../text/cells.js';
import { COMMENT } from '../text/dialect.js';
import { Lines } from '../text/lines.js';

/** A word, in which no character has a special meaning, and then its numbers. */
class WordRow implements Row {
  private word = '';
  private readonly numbers = new Cells(' ', '.');

  constructor(private readonly dimensions: number) {}

  /** Gives false where the line has too few or too many numbers. */
  parse(line: string): boolean {
    const text = line.replace(/^[ \t]+/, '');
    let wordEnd = text.search(/[ \t]|$/);
    if (!this.numbers.split(text.slice(wordEnd)) || this.numbers.count > this.dimensions) {
      // Some vocabularies have words with blanks, such as ". . ." in GloVe.
      const tokens = text.trimEnd().split(' ');
      const words = tokens.slice(0, -this.dimensions);
      if (!words.slice(1).some((word) => /^-?\d+\.\d+(e-?\d+)?$/.test(word))) wordEnd = words.join(' ').length;
      this.numbers.split(text.slice(wordEnd));
    }
    this.word = text.slice(0, wordEnd);
    return this.numbers.count === this.dimensions;
  }

  number(column: number): number {
    return column === 0 ? Number(this.word) : this.numbers.number(column - 1);
  }

  text(column: number): string {
    return column === 0 ? this.word : this.numbers.text(column - 1);
  }
}

/** The text of word2vec, GloVe and fastText: perhaps the counts of words and dimensions, then a word on each line. */
export async function readWordVectors(input: Input): Promise<Table> {
  const lines = new Lines(input);
  await lines.skip(input.options.skipLines ?? 0);
  while ((await lines.peek(1))[0]?.trim() === '') await lines.next();
  const [first = ''] = await lines.peek(1);
  const counts = /^\s*(\d+)\s+(\d+)\s*$/.exec(first)?.slice(1).map(Number);
  if (counts) await lines.next();
  const dimensions = counts?.[1] ?? first.split(/[ \t]+/).filter(Boolean).length - 1;
  if (dimensions < 1) throw badFile('it does not start with a word and its numbers.');
  input.bytes.expect(2 * dimensions - input.bytes.position, `a vector of ${counted(dimensions, 'number')}`);

  const columns = unnamedColumns(1 + dimensions).map((name, column) => ({ name, numeric: column > 0 }));
  const collector = new Collector({ columns, unit: 'line' }, input);
  const row = new WordRow(dimensions);
  await lines.forEach((line) => {
    const fits = row.parse(line);
    if (COMMENT.test(line) && (!fits || Number.isNaN(row.number(1)))) return;
    if (fits) collector.add(row, lines.number);
    else if (line.trim() !== '')
      collector.reject(` is not a word and ${counted(dimensions, 'number')}: ${quote(line)}.`, lines.number, row);
  });
  if (counts && counts[0] !== collector.rows) {
    const mismatch = `its first line announces ${counted(counts[0], 'word')}, but it holds ${grouped(collector.rows)}`;
    throw badFile(`${mismatch}. --format word2vec --skip-lines 1 ignores that line.`);
  }
  return collector.finish();
}
