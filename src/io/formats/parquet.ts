import { parquetMetadataAsync, parquetSchema, type SchemaElement, type SchemaTree } from 'hyparquet';
import { badFile, checkLimit, counted } from '../limits.js';
import { byteText, viewOf } from '../source/byte-reader.js';
import { checkSignal, type Input } from '../source/input.js';
import { Collector, type Table } from '../table/collector.js';
import type { Column, Layout, Row } from '../table/layout.js';
import { geometryFault, holdsNumbers, numberOf, positionColumns, positionOf, textOf } from '../table/values.js';
import { pagesOf, type ParquetFile } from './parquet-pages.js';

const SAMPLE_ROWS = 300;

/** One stored column, and a cursor on its rows. */
class Leaf {
  readonly name: string;
  readonly element: SchemaElement;
  readonly kind: 'scalar' | 'list' | 'geometry';
  /** The length that each list must have. */
  width = 0;
  /** The current row's value. */
  value: unknown;
  private page: ArrayLike<unknown> = [];
  private position = 0;

  constructor(
    path: SchemaTree[],
    private readonly pages: AsyncIterator<ArrayLike<unknown>>,
  ) {
    const repeated = path.findIndex(({ element }, depth) => depth > 0 && element.repetition_type === 'REPEATED');
    const names = path.slice(1).map(({ element }) => element.name);
    // A list's inner levels have stock names.
    this.name = (
      repeated < 0
        ? names
        : names.filter((name, i) => i === 0 || !/^(list|element|item|array|bag|array_element)$/.test(name))
    ).join('.');
    this.element = path.at(-1)!.element;
    this.kind = repeated >= 0 ? 'list' : /^GEO/.test(this.element.logical_type?.type ?? '') ? 'geometry' : 'scalar';
  }

  /** The number of rows at hand, which is 0 at the end only. */
  async load(): Promise<number> {
    while (this.position >= this.page.length) {
      const { done, value } = await this.pages.next();
      if (done) return 0;
      [this.page, this.position] = [value, 0];
    }
    return this.page.length - this.position;
  }

  advance(): void {
    this.value = this.unwrap(this.page[this.position++]);
  }

  async sample(): Promise<unknown[]> {
    return Array.from({ length: Math.min(SAMPLE_ROWS, await this.load()) }, (_nothing, row) =>
      this.unwrap(this.page[row]),
    );
  }

  /** Why the current value cannot be used, as `Collector.reject` takes it. */
  fault(): string | undefined {
    if (this.kind === 'geometry') return geometryFault(this.value);
    const length = this.kind === 'list' ? (this.value as unknown[]).length : this.width;
    return length === this.width
      ? undefined
      : ` has ${counted(length, 'value')} in ${this.name}, but the first row has ${this.width}.`;
  }

  /** hyparquet wraps a value in an array for each group above it. */
  private unwrap(stored: unknown): unknown {
    let value = stored;
    while (Array.isArray(value) && value.length === 1 && (this.kind !== 'list' || Array.isArray(value[0])))
      value = value[0];
    if (this.kind !== 'list') return value;
    return !Array.isArray(value) ? [] : Array.isArray(value[0]) ? value.flat(8) : value;
  }
}

/** `element` is a place in the leaf's list or position. */
type LeafColumn = Column & { leaf: Leaf; element?: number };

/** Plain columns, lists such as embeddings, and GeoParquet points. Beyond their first page, only the chosen columns are read. */
export async function readParquet(input: Input): Promise<Table> {
  const file = await openParquet(input);
  const metadata = await parquetMetadataAsync(file);
  const count = Number(metadata.num_rows);
  if (count === 0) throw badFile('it holds no points.');
  const announced = `the ${counted(count, 'row')} that its footer announces`;
  if (metadata.row_groups.reduce((sum, group) => sum + Number(group.num_rows), 0) !== count)
    throw badFile(`its row groups do not hold ${announced}.`);
  const layout = await layoutOf(
    leafPaths([parquetSchema(metadata)]).map((path) => new Leaf(path, pagesOf(file, metadata, path))),
    input,
  );
  const { columns } = layout;
  const collector = new Collector(layout, input);
  collector.checkRoomFor(count);

  const leavesOf = (used: (number | undefined)[]): Leaf[] => [
    ...new Set(used.filter((column) => column !== undefined).map((column) => columns[column].leaf)),
  ];
  const leaves = leavesOf([...collector.numberColumns, collector.choice.names]);
  const checked = leavesOf(collector.numberColumns).filter(({ kind }) => kind !== 'scalar');
  const cell = (column: number): unknown => {
    const { leaf, element } = columns[column];
    return element === undefined
      ? leaf.value
      : (leaf.kind === 'list' ? (leaf.value as unknown[]) : positionOf(leaf.value))?.[element];
  };
  const row: Row = { number: (column) => numberOf(cell(column)), text: (column) => textOf(cell(column)) };
  while (collector.rows < count) {
    let ready = count - collector.rows;
    for (const leaf of leaves) ready = Math.min(ready, await leaf.load());
    if (ready === 0) throw badFile(`it is damaged: its pages do not hold ${announced}.`);
    for (; ready > 0; ready--) {
      for (const leaf of leaves) leaf.advance();
      const fault = checked.find((leaf) => leaf.fault())?.fault();
      if (fault) collector.reject(fault, undefined, row);
      else collector.add(row);
    }
    checkSignal(input.options.signal);
    input.options.onProgress?.(collector.rows / count);
  }
  return collector.finish();
}

async function openParquet({ bytes, slice }: Input): Promise<ParquetFile> {
  const whole = slice ? undefined : await bytes.takeRest('Parquet from a stream');
  const file = whole
    ? { byteLength: whole.length, slice: async (start: number, end: number) => whole.slice(start, end).buffer }
    : { byteLength: bytes.size!, slice: slice! };
  const tail = new Uint8Array(await file.slice(Math.max(0, file.byteLength - 8), file.byteLength));
  if (byteText(tail.subarray(4)) !== 'PAR1' || viewOf(tail).getUint32(0, true) > file.byteLength - 12) {
    throw badFile('it is cut short, encrypted or no Parquet file: it lacks the footer.');
  }
  return { byteLength: file.byteLength, slice: (start, end = file.byteLength) => file.slice(start, end) };
}

function leafPaths(path: SchemaTree[]): SchemaTree[][] {
  const { children } = path.at(-1)!;
  return children.length === 0 && path.length > 1 ? [path] : children.flatMap((child) => leafPaths([...path, child]));
}

async function layoutOf(leaves: Leaf[], input: Input): Promise<Layout & { columns: LeafColumn[] }> {
  const layout: Layout & { columns: LeafColumn[] } = { columns: [] as LeafColumn[], unit: 'row' };
  const { columns } = layout;
  for (const leaf of leaves) {
    const { name, element } = leaf;
    const { type, logical_type: logical } = element;
    const narrow = type === 'FLOAT' || logical?.type === 'FLOAT16';
    if (leaf.kind === 'scalar' && (narrow || type === 'DOUBLE')) {
      columns.push({ name, numeric: true, narrow, leaf });
      continue;
    }
    const sample = await leaf.sample();
    if (leaf.kind === 'list') {
      const first = (sample as unknown[][]).find(({ length }) => length > 0) ?? [];
      checkLimit(columns.length + (leaf.width = first.length), 'columns', 'columns');
      const numeric = holdsNumbers(first);
      first.forEach((_value, i) =>
        columns.push({ name: `${name}[${i}]`, list: name, numeric, narrow, leaf, element: i }),
      );
    } else if (leaf.kind === 'geometry' && !layout.coordinates && sample.some(positionOf)) {
      const position = positionColumns(sample, logical && 'crs' in logical ? logical.crs : undefined, input);
      Object.assign(layout, {
        metric: position.metric,
        coordinates: position.coordinates.map((axis) => columns.length + axis),
      });
      const taken = position.columns.some((column) => leaves.some((other) => other.name.toLowerCase() === column.name));
      position.columns.forEach((column, axis) =>
        columns.push({ ...column, name: taken ? `${name}.${column.name}` : column.name, leaf, element: axis }),
      );
    } else {
      // Parquet has types, so digits in a string are a code, not a number.
      const numeric = holdsNumbers(sample) && !sample.some((value) => typeof value === 'string');
      columns.push({ name, numeric, narrow: /^U?INT_(8|16)$/.test(element.converted_type ?? ''), leaf });
    }
  }
  return layout;
}
