// The input's own cells, on their way into an output.
import type { InputColumn, PointFile } from '../types.js';
import { lookUpAll, rowsOfSites } from './look-up.js';
import type { Cell } from './table.js';

export type SiteFile = Pick<PointFile, 'points' | 'skipped' | 'rows'>;

/** Columns, and for each facility a cell of each. */
export interface Attributes {
  columns: InputColumn[];
  of(facility: number): Cell[];
}

/** What the file of sites says about each facility's site, beside its coordinates. */
export function siteAttributes(sites: Int32Array | undefined, file: SiteFile | undefined): Attributes {
  const rows = file?.rows;
  if (!sites || !rows) return { columns: [], of: () => [] };
  const kept = [...rows.columns.keys()].filter((column) => rows.columns[column].role === 'attribute');
  const cells = lookUpAll(rowsOfSites(sites, file), (row) => rows.at(row) as Cell[]);
  return {
    columns: kept.map((column) => rows.columns[column]),
    of: (facility) => kept.map((column) => cells[facility]?.[column] ?? null),
  };
}

/** Text in a column of numbers becomes a number where that loses nothing, as JSON tells the two apart. */
export function typedCell(cell: Cell, { numeric }: InputColumn): Cell {
  if (!numeric || typeof cell !== 'string' || !/^-?(0|[1-9]\d{0,14})(\.\d+)?(e[-+]?\d{1,2})?$/i.test(cell)) return cell;
  return Number(cell);
}

/** The names, each with `input_` before it for as long as it is taken. */
export function distinctNames(names: string[], reserved: string[]): string[] {
  const taken = new Set(reserved);
  return names.map((name) => {
    let distinct = name;
    while (taken.has(distinct)) distinct = `input_${distinct}`;
    taken.add(distinct);
    return distinct;
  });
}
