// Sparse tables and graphs, in compressed rows.
import type { Run } from './run.js';

/** The entries of row i are those from `starts[i]` up to `starts[i + 1]`. */
export interface SparseRows {
  starts: Uint32Array;
  /** By entry. */
  columns: Uint32Array;
  values: Float64Array;
  columnCount: number;
}

/** Entries as parallel lists, in any order. An entry whose value is Infinity is none. */
export interface Entries {
  rows: ArrayLike<number>;
  columns: ArrayLike<number>;
  values: ArrayLike<number>;
  rowCount: number;
  columnCount: number;
}

/** Writing an entry to its row takes about as long as reading this many numbers in order. */
const SCATTER_COST = 4;

export const rowCountOf = ({ starts }: SparseRows): number => starts.length - 1;

/** Each row's columns rise, and of repeated entries the least remains. `mirrored` enters each one both ways. */
export async function compress(run: Run, entries: Entries, mirrored = false): Promise<SparseRows> {
  const { rows, columns, values, rowCount, columnCount } = entries;
  const byColumn = await gather(columnCount, rowCount, (add) =>
    run.inBlocks(values.length, SCATTER_COST, (first, end) => {
      for (let entry = first; entry < end; entry++) {
        if (values[entry] === Infinity) continue;
        add(columns[entry], rows[entry], values[entry]);
        if (mirrored) add(rows[entry], columns[entry], values[entry]);
      }
    }),
  );
  return withoutRepeats(await transpose(run, byColumn));
}

/** Each row of the result has rising columns. */
export function transpose(run: Run, table: SparseRows): Promise<SparseRows> {
  const { starts, columns, values, columnCount } = table;
  const rowCount = rowCountOf(table);
  return gather(columnCount, rowCount, (add) =>
    run.inBlocks(rowCount, (SCATTER_COST * values.length) / rowCount, (first, end) => {
      for (let row = first; row < end; row++)
        for (let entry = starts[row]; entry < starts[row + 1]; entry++) add(columns[entry], row, values[entry]);
    }),
  );
}

/** Infinity where there is no such entry. The row's columns must rise. */
export function valueAt({ starts, columns, values }: SparseRows, row: number, column: number): number {
  for (let low = starts[row], high = starts[row + 1]; low < high;) {
    const middle = (low + high) >>> 1;
    if (columns[middle] === column) return values[middle];
    if (columns[middle] < column) low = middle + 1;
    else high = middle;
  }
  return Infinity;
}

type Add = (row: number, column: number, value: number) => void;

/** A counting sort. `listAll` is called twice, and must give the same entries each time. */
export async function gather(
  rowCount: number,
  columnCount: number,
  listAll: (add: Add) => Promise<void>,
): Promise<SparseRows> {
  const starts = new Uint32Array(rowCount + 2);
  await listAll((row) => void starts[row + 2]++);
  for (let row = 0; row < rowCount; row++) starts[row + 2] += starts[row + 1];
  const columns = new Uint32Array(starts[rowCount + 1]);
  const values = new Float64Array(columns.length);
  await listAll((row, column, value) => {
    const entry = starts[row + 1]++;
    columns[entry] = column;
    values[entry] = value;
  });
  return { starts: starts.subarray(0, rowCount + 1), columns, values, columnCount };
}

function withoutRepeats({ starts, columns, values, columnCount }: SparseRows): SparseRows {
  let kept = 0;
  for (let row = 0, entry = 0; row + 1 < starts.length; row++) {
    for (; entry < starts[row + 1]; entry++) {
      if (kept > starts[row] && columns[kept - 1] === columns[entry]) {
        values[kept - 1] = Math.min(values[kept - 1], values[entry]);
        continue;
      }
      columns[kept] = columns[entry];
      values[kept++] = values[entry];
    }
    starts[row + 1] = kept;
  }
  return { starts, columns: columns.subarray(0, kept), values: values.subarray(0, kept), columnCount };
}
