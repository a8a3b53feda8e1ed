// The input's rows with all their cells, kept on request so that they can be written out again.
import type { InputColumn, InputRows } from '../types.js';
import type { Column, Row } from './layout.js';
import { isIdentifier } from './column-names.js';
import { PackedStore } from './stores.js';

/** The `Collector` calls `keep` once for each row of the file, without a row where it could not be split. */
export interface RowKeeper extends InputRows {
  keep(row?: Row): void;
}

/** How to keep a file's rows, once the coordinates are chosen. */
export interface KeepPlan {
  /** The file's columns that hold the coordinates. */
  coordinates: Set<number>;
  /** Whether those are left out, as the points have them. */
  attributesOnly: boolean;
}

export function describeColumn(
  column: Column & { type?: string; scaled?: object },
  isCoordinate: boolean,
): InputColumn {
  const { name, numeric, type, scaled } = column;
  const role = isCoordinate ? 'coordinate' : 'attribute';
  return { name, numeric: numeric && !isIdentifier(name), role, type: scaled ? undefined : type };
}

/** Keeps what `cellOf` gives for each column. It takes about the memory of the same rows as JSON. */
export class KeptValues implements RowKeeper {
  private readonly store = new PackedStore<unknown[]>();

  constructor(
    readonly columns: InputColumn[],
    private readonly attributesOnly: boolean,
    private readonly cellOf: (row: Row, column: number) => unknown,
  ) {}

  get whole(): boolean {
    return !this.attributesOnly;
  }

  keep(row?: Row): void {
    const wanted = ({ role }: InputColumn): boolean => role === 'attribute' || !this.attributesOnly;
    this.store.push(row ? this.columns.map((column, i) => (wanted(column) ? this.cellOf(row, i) : null)) : []);
  }

  at(row: number): unknown[] {
    const values = this.store.at(row);
    return this.columns.map((_column, i) => values[i] ?? null);
  }
}

/** Keeps each cell as the text that the file has, but for numbers that `respell` wants in their plain form. */
export function keepTexts(columns: Column[], plan: KeepPlan, respell = (): boolean => false): RowKeeper {
  const described = columns.map((column, i) => describeColumn(column, plan.coordinates.has(i)));
  return new KeptValues(described, plan.attributesOnly, (row, column) => {
    const text = row.text(column);
    const value = described[column].numeric && respell() && /[.,]/.test(text) ? row.number(column) : NaN;
    return Number.isFinite(value) ? value : text || null;
  });
}
