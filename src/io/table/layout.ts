// Every format presents itself as a table, so that columns are chosen and cells are checked in one place.
import type { Metric } from '../../problem/types.js';
import { checkLimit } from '../limits.js';

export interface Column {
  name: string;
  numeric: boolean;
  /** Whether float32 holds its values exactly. */
  narrow?: boolean;
  /** Whether it only numbers the rows. */
  index?: boolean;
  /** Whether the first rows have no value in it. */
  empty?: boolean;
  /** The list that it is an element of. */
  list?: string;
}

export interface Layout {
  columns: Column[];
  /** What messages call a row. */
  unit: 'line' | 'row' | 'point' | 'feature';
  /** The coordinates, where the format defines them. */
  coordinates?: number[];
  /** The metric that the format defines for those. */
  metric?: Metric;
  /** The number of rows, only where the file's size proves it. */
  rows?: number;
}

/** A cursor on one row. */
export interface Row {
  /** NaN where the cell holds no number. */
  number(column: number): number;
  text(column: number): string;
}

export const positionName = (column: number): string => `c${column + 1}`;

export function unnamedColumns(count: number): string[] {
  checkLimit(count, 'columns', 'columns');
  return Array.from({ length: count }, (_nothing, column) => positionName(column));
}
