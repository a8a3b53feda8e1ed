import { geometryFault, positionOf } from '../geo/geometry.js';
import { positionColumns } from '../geo/position-columns.js';
import { badFile, checkLimit, counted } from '../limits.js';
import { checkSignal, type Input } from '../source/input.js';
import { Collector, type Table } from '../table/collector.js';
import { KeptValues, type KeepPlan } from '../table/kept-rows.js';
import type { Column, Layout, Row } from '../table/layout.js';
import { describeValues, holdsNumbers, numberOf, plainValue, textOf } from '../table/values.js';
import type { InputColumn } from '../types.js';
import { ColumnCursor, type StoredColumn } from './stored-column.js';

export interface ColumnFile {
  rows: number;
  /** The columns, with nested ones taken apart. */
  leaves: StoredColumn[];
  /** The top-level columns whole, for `keepRows`. */
  fields: StoredColumn[];
  /** The geometry to take, where there are several. Default: the first. */
  primary?: string;
}

/** A leaf, and the numbers that its current value stands for. */
class Leaf extends ColumnCursor {
  /** The length that each list must have. */
  width = 0;
  degrees = false;
  items?: ArrayLike<unknown>;

  /** Sets `items`, or gives the reason why not, as `Collector.reject` takes it. */
  unpack(notes: string[]): string | undefined {
    const { value, width, column } = this;
    if (column.kind === 'geometry') {
      this.items = positionOf(value, this.degrees, notes);
      return this.items ? undefined : geometryFault(value);
    }
    const { length } = (this.items = value as ArrayLike<unknown>);
    if (length === width) return undefined;
    return ` has ${counted(length, 'value')} in ${column.name}, but the first row has ${width}.`;
  }
}

/** `element` is a place in the leaf's list or position. */
type LeafColumn = Column & { leaf: Leaf; element?: number };
type LeafLayout = Omit<Layout, 'columns'> & { columns: LeafColumn[] };

/** Beyond their first page, only the chosen columns are read. */
export async function readColumns(input: Input, { rows, leaves, fields, primary }: ColumnFile): Promise<Table> {
  if (rows === 0) throw badFile('it holds no points.');
  const layout = await layoutOf(
    leaves.map((column) => new Leaf(column)),
    primary,
  );
  const { columns } = layout;
  const kept: ColumnCursor[] = [];
  const collector = new Collector({ ...layout, keeper: (plan) => keeperOf(fields, columns, plan, kept) }, input);
  collector.checkRoomFor(rows);

  const leavesOf = (used: number[]): Leaf[] => [...new Set(used.map((column) => columns[column].leaf))];
  const cursors = [...leavesOf(collector.usedColumns), ...kept];
  const packed = leavesOf(collector.numberColumns).filter(({ column }) => /list|geometry/.test(column.kind));
  const cell = (column: number): unknown => {
    const { leaf, element } = columns[column];
    return element === undefined ? leaf.value : (leaf.items ?? (leaf.value as unknown[] | undefined))?.[element];
  };
  const { decimal, signal, onProgress } = input.options;
  const row: Row = { number: (column) => numberOf(cell(column), decimal), text: (column) => textOf(cell(column)) };
  while (collector.rows < rows) {
    let ready = rows - collector.rows;
    for (const cursor of cursors) ready = Math.min(ready, await cursor.load());
    if (ready === 0)
      throw badFile(`it is damaged: its pages do not hold the ${counted(rows, 'row')} that it announces.`);
    for (; ready > 0; ready--) {
      for (const cursor of cursors) cursor.advance();
      let fault: string | undefined;
      for (const leaf of packed) fault ??= leaf.unpack(input.notes);
      if (fault) collector.reject(fault, undefined, row);
      else collector.add(row);
    }
    checkSignal(signal);
    onProgress?.(collector.rows / rows);
  }
  return collector.finish();
}

async function layoutOf(leaves: Leaf[], primary?: string): Promise<LeafLayout> {
  const layout: LeafLayout = { columns: [], unit: 'row' };
  const { columns } = layout;
  for (const leaf of leaves) {
    const { name, kind, narrow, crs } = leaf.column;
    if (kind === 'float') {
      columns.push({ name, numeric: true, narrow, leaf });
      continue;
    }
    const sample = await leaf.sample();
    const mayBePosition = kind === 'geometry' && !layout.coordinates && name === (primary ?? name);
    if (kind === 'list') {
      const first = Array.from((sample as ArrayLike<unknown>[]).find(({ length }) => length > 0) ?? []);
      checkLimit(columns.length + (leaf.width = first.length), 'columns', 'columns');
      const numeric = holdsNumbers(first);
      first.forEach((_value, i) =>
        columns.push({ name: `${name}[${i}]`, list: name, numeric, narrow, leaf, element: i }),
      );
    } else if (mayBePosition && sample.some((geometry) => positionOf(geometry))) {
      const position = positionColumns(sample, crs);
      layout.metric = position.metric;
      layout.coordinates = position.coordinates.map((axis) => columns.length + axis);
      leaf.degrees = position.metric === 'haversine';
      const names = new Set(leaves.map(({ column }) => column.name.toLowerCase()));
      const prefix = position.columns.some((column) => names.has(column.name)) ? `${name}.` : '';
      position.columns.forEach((column, element) =>
        columns.push({ ...column, name: prefix + column.name, leaf, element }),
      );
    } else {
      const described = describeValues(sample);
      // These formats have types, so digits in a string are a code, not a number.
      const numeric = described.numeric && !sample.some((value) => typeof value === 'string');
      columns.push({ name, ...described, numeric, narrow, leaf });
    }
  }
  return layout;
}

/** Adds the cursors that it reads from to `cursors`. */
function keeperOf(fields: StoredColumn[], columns: LeafColumn[], plan: KeepPlan, cursors: ColumnCursor[]): KeptValues {
  const withAttributes = new Set(columns.flatMap(({ leaf }, i) => (plan.coordinates.has(i) ? [] : leaf.column.field)));
  const withCoordinates = new Set([...plan.coordinates].map((i) => columns[i].leaf.column.field));
  const described = fields.map(({ name, kind }): InputColumn => {
    if (kind === 'geometry' && withCoordinates.has(name)) return { name, numeric: false, role: 'geometry' };
    return {
      name,
      numeric: false,
      role: withCoordinates.has(name) && !withAttributes.has(name) ? 'coordinate' : 'attribute',
    };
  });
  const wanted = fields.map((field, i) =>
    plan.attributesOnly && described[i].role !== 'attribute' ? undefined : new ColumnCursor(field),
  );
  cursors.push(...wanted.filter((cursor) => cursor !== undefined));
  return new KeptValues(described, plan.attributesOnly, (_row, column) => plainValue(wanted[column]!.value));
}
