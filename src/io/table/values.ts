// Cells that arrive as JavaScript values, from JSON, Parquet and Arrow.
import { isMissing, looksNumeric, parseNumber, parseUnambiguous, type DecimalMark } from '../text/numbers.js';
import type { Column } from './layout.js';

/** `mark` is the decimal mark of numbers that are stored as text, where the user has named it. */
export function numberOf(value: unknown, mark?: DecimalMark): number {
  if (typeof value === 'number') return value;
  if (typeof value === 'bigint') return Number(value);
  if (typeof value !== 'string') return NaN;
  return mark ? parseNumber(value.trim(), mark) : parseUnambiguous(value.trim());
}

export function textOf(value: unknown): string {
  if (value instanceof Date) return value.toJSON() ?? '';
  return typeof value === 'object' && value !== null ? JSON.stringify(plainValue(value)) : String(value ?? '');
}

/** As in text files, a column holds numbers if at least half of its filled cells do. */
export function holdsNumbers(sample: unknown[]): boolean {
  const filled = sample.filter((value) => typeof value === 'number' || !isMissing(textOf(value)));
  return (
    filled.length > 0 &&
    2 * filled.filter((value) => typeof value === 'number' || looksNumeric(textOf(value).trim())).length >=
      filled.length
  );
}

/** What the first values of a column say about it. */
export function describeValues(values: unknown[]): Pick<Column, 'numeric' | 'empty' | 'sample'> {
  const sample = values.map((value) => textOf(value).trim());
  return { numeric: holdsNumbers(values), empty: sample.every(isMissing), sample };
}

export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** A whole number that float64 would round stays text, so that ids stay whole. */
export function exactNumber(digits: string): number | string {
  const value = Number(digits);
  return Number.isSafeInteger(value) || !/^-?\d+$/.test(digits) ? value : digits;
}

/** The number with the fewest digits that float32 stores as the same. */
export function shortestFloat32(value: number): number {
  for (let digits = 6; digits < 9; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return short;
  }
  return Number(value.toPrecision(9));
}

/** A value that JSON can hold. */
export function plainValue(value: unknown): unknown {
  if (typeof value === 'bigint') return exactNumber(String(value));
  if (typeof value === 'number' && !Number.isFinite(value)) return Number.isNaN(value) ? null : String(value);
  if (typeof value !== 'object' || value === null) return value ?? null;
  if (value instanceof Date) return value.toJSON();
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return Array.from(value as ArrayLike<unknown>, plainValue);
  return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, plainValue(member)]));
}
