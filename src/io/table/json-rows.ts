import { quote } from '../../problem/errors.js';
import { badFile, checkLimit, counted } from '../limits.js';
import type { Input } from '../source/input.js';
import { Collector, type Table } from './collector.js';
import { positionName, type Column, type Layout, type Row } from './layout.js';
import { geometryFault, holdsNumbers, isObject, numberOf, positionColumns, textOf } from './values.js';

type Path = (string | number)[];
type PathColumn = Column & { path: Path };

const SAMPLE_ROWS = 300;
const DEEPEST_FIELD = 6;

const isFeature = (value: unknown): value is Record<string, unknown> =>
  isObject(value) && (value.type === 'Feature' || 'geometry' in value) && 'type' in value;

function valueAt(record: unknown, path: Path): unknown {
  let value = record;
  for (let i = 0; i < path.length; i++)
    value = typeof value === 'object' && value !== null ? (value as Record<string, unknown>)[path[i]] : undefined;
  return value;
}

/** Takes JSON values as rows: arrays, objects or GeoJSON features. The first rows settle the columns. */
export class JsonRows implements Row {
  /** The name of a GeoJSON file's coordinate system, where it has one. */
  crs?: string;
  private readonly sample: [record: unknown, place?: number][] = [];
  private columns: PathColumn[] = [];
  private collector?: Collector;
  /** The lists that hold coordinates, which must keep their length. */
  private lists: { path: Path; length: number }[] = [];
  private features = false;
  private record: unknown;

  constructor(
    private readonly input: Input,
    private readonly unit: Layout['unit'],
  ) {}

  add(record: unknown, place?: number): void {
    if (isObject(record) && (record.type === 'Point' || record.type === 'MultiPoint') && 'coordinates' in record) {
      return this.add({ type: 'Feature', geometry: record }, place);
    }
    if (
      isFeature(record) &&
      isObject(record.geometry) &&
      record.geometry.type === 'MultiPoint' &&
      Array.isArray(record.geometry.coordinates)
    ) {
      for (const coordinates of record.geometry.coordinates)
        this.add({ ...record, geometry: { type: 'Point', coordinates } }, place);
    } else if (this.collector) this.collect(this.collector, record, place);
    else if (this.sample.push([record, place]) === SAMPLE_ROWS) this.start();
  }

  finish(): Table {
    return (this.collector ?? this.start()).finish();
  }

  number(column: number): number {
    return numberOf(valueAt(this.record, this.columns[column].path));
  }

  text(column: number): string {
    return textOf(valueAt(this.record, this.columns[column].path));
  }

  private start(): Collector {
    const [first] = this.sample[0] ?? [];
    const named =
      Array.isArray(first) &&
      first.length > 0 &&
      first.every((name) => typeof name === 'string' && Number.isNaN(numberOf(name)));
    const header: string[] = named ? (this.sample.shift()![0] as string[]) : [];
    const records = this.sample.map(([record]) => record);
    if (records.length === 0) throw badFile('it holds no points.');
    this.features = records.some(isFeature);
    const layout = this.features
      ? this.featureLayout(records)
      : { columns: columnsOf(records, [], header), unit: this.unit };
    this.columns = layout.columns;

    const collector = (this.collector = new Collector(layout, this.input));
    const lengths = new Map<string, number>();
    const parentOf = (path: Path): string => JSON.stringify(path.slice(0, -1));
    for (const { path } of this.columns)
      if (typeof path.at(-1) === 'number') lengths.set(parentOf(path), (path.at(-1) as number) + 1);
    const used = new Set(
      this.features ? [] : collector.choice.coordinates.map((column) => parentOf(this.columns[column].path)),
    );
    this.lists = [...lengths]
      .filter(([parent]) => used.has(parent))
      .map(([parent, length]) => ({ path: JSON.parse(parent), length }));
    for (const [record, place] of this.sample.splice(0)) this.collect(collector, record, place);
    return collector;
  }

  private featureLayout(features: unknown[]): Layout & { columns: PathColumn[] } {
    const position = positionColumns(
      features.map((feature) => valueAt(feature, ['geometry'])),
      this.crs,
      this.input,
    );
    const columns: PathColumn[] = position.columns.map((column, axis) => ({
      ...column,
      path: ['geometry', 'coordinates', axis],
    }));
    const properties = columnsOf(
      features.map((feature) => valueAt(feature, ['properties']) ?? {}),
      [],
    );
    if (features.some((feature) => valueAt(feature, ['id']) !== undefined))
      columns.push({ name: 'id', numeric: false, path: ['id'] });
    const taken = new Set(columns.map(({ name }) => name));
    for (const column of properties)
      columns.push({
        ...column,
        name: taken.has(column.name.toLowerCase()) ? `properties.${column.name}` : column.name,
        path: ['properties', ...column.path],
      });
    return { ...position, columns, unit: this.unit === 'row' ? 'feature' : this.unit };
  }

  private collect(collector: Collector, record: unknown, place?: number): void {
    this.record = record;
    let fault =
      this.features && collector.choice.coordinates[0] < 2 ? geometryFault(valueAt(record, ['geometry'])) : undefined;
    for (const { path, length } of this.lists) {
      const list = valueAt(record, path);
      if (!Array.isArray(list)) fault = ` has ${quote(list)} where other rows have an array.`;
      else if (list.length !== length)
        fault = ` has ${counted(list.length, 'value')}, but the first row has ${length}.`;
    }
    if (fault) collector.reject(fault, place, this);
    else collector.add(this, place);
  }
}

/** Nested objects give dotted names, and an array a column for each element. */
function columnsOf(values: unknown[], path: Path, header: string[] = []): PathColumn[] {
  const name = path.join('.');
  const arrays = values.filter((value) => Array.isArray(value));
  const objects = values.filter(isObject);
  const scalars = values.filter((value) => value !== undefined && typeof value !== 'object');
  if (arrays.length > 0 && arrays.length >= Math.max(objects.length, scalars.length)) {
    const length = header.length || (arrays.find((array) => array.length > 0)?.length ?? 0);
    checkLimit(length, 'columns', 'columns');
    return Array.from({ length }, (_nothing, i) => ({
      ...(path.length === 0 ? { name: header[i] || positionName(i) } : { name: `${name}[${i}]`, list: name }),
      numeric: holdsNumbers(arrays.map((array) => array[i])),
      path: [...path, i],
    }));
  }
  if (objects.length <= scalars.length || path.length >= DEEPEST_FIELD)
    return [{ name: name || positionName(0), numeric: holdsNumbers(values), path }];
  const fields = new Map<string, unknown[]>();
  for (const object of objects)
    for (const [key, value] of Object.entries(object)) (fields.get(key) ?? fields.set(key, []).get(key)!).push(value);
  return [...fields].flatMap(([key, fieldValues]) => columnsOf(fieldValues, [...path, key]));
}
