import { checkLimit, LIMITS } from '../limits.js';
import type { Row } from '../table/layout.js';
import { findDecimalMark, parseNumber, parseShortDecimal, type DecimalMark } from './numbers.js';

const QUOTE = 34;
const isBlank = (code: number): boolean => code === 32 || code === 9;

/**
 * The cells of one record of delimited text.
 * It keeps their bounds, so that numbers are read without making strings.
 */
export class Cells implements Row {
  count = 0;
  /** The record's line, for messages. */
  line = 0;
  private record = '';
  private readonly starts: number[] = [];
  private readonly ends: number[] = [];
  private readonly delimiterCode: number;

  /** A space as `delimiter` stands for any run of blanks. Without `mark`, the first number that has one settles it. */
  constructor(
    private readonly delimiter: string,
    public mark?: DecimalMark,
  ) {
    this.delimiterCode = delimiter.charCodeAt(0);
  }

  /** Gives false where the record ends inside quotes, and so goes on in the next line. */
  split(record: string): boolean {
    const { starts, ends, delimiter, delimiterCode } = this;
    const { length } = record;
    const byBlanks = delimiter === ' ';
    this.record = record;
    this.count = 0;
    for (let at = 0; at <= length; at++) {
      while (at < length && isBlank(record.charCodeAt(at)) && (byBlanks || record.charCodeAt(at) !== delimiterCode))
        at++;
      if (byBlanks && at === length) break;
      const start = at;
      if (at < length && record.charCodeAt(at) === QUOTE && (at = closingQuote(record, at)) < 0) return false;
      if (byBlanks) while (at < length && !isBlank(record.charCodeAt(at))) at++;
      else if ((at = record.indexOf(delimiter, at)) < 0) at = length;
      starts[this.count] = start;
      ends[this.count++] = at;
      if (this.count > LIMITS.columns) checkLimit(this.count, 'columns', 'columns');
    }
    return true;
  }

  text(column: number): string {
    if (column >= this.count) return '';
    const cell = this.record.slice(this.starts[column], this.ends[column]).trim();
    return cell.length > 1 && cell.startsWith('"') && cell.endsWith('"')
      ? cell.slice(1, -1).replaceAll('""', '"').trim()
      : cell;
  }

  number(column: number): number {
    if (column >= this.count) return NaN;
    const { mark } = this;
    const value = parseShortDecimal(
      this.record,
      this.starts[column],
      this.ends[column],
      mark === '.' ? 46 : mark === ',' ? 44 : -1,
    );
    if (!Number.isNaN(value)) return value;
    const text = this.text(column);
    this.mark ??= findDecimalMark([{ text, line: this.line }], this.delimiter);
    return parseNumber(text, this.mark);
  }

  texts(): string[] {
    return Array.from({ length: this.count }, (_nothing, column) => this.text(column));
  }

  /** Whether the cells from `first` on are all empty. */
  emptyFrom(first: number): boolean {
    for (let column = first; column < this.count; column++) if (this.text(column) !== '') return false;
    return true;
  }
}

/** The position of the quote that closes the one at `opening`, or -1. A doubled quote stands for itself. */
export function closingQuote(text: string, opening: number): number {
  let at = text.indexOf('"', opening + 1);
  while (at >= 0 && text.charCodeAt(at + 1) === QUOTE) at = text.indexOf('"', at + 2);
  return at;
}
