import { badOption, UflError } from '../../problem/errors.js';
import { rowCount, rowOf } from '../../problem/points.js';
import type { Assignment, Matrix } from '../../problem/types.js';
import { positionName } from '../table/layout.js';
import { OUTPUT_FORMATS, type OutputFormat, type PointFile, type RowNames } from '../types.js';
import { encodeNpy, encodePly } from './binary.js';
import { encodeCsv, encodeGeoJson, encodeJson, type Cell, type OutputTable, type Pieces } from './table.js';

/** What the writers take from the input. The result of `readPoints` fits; GeoJSON and PLY labels need `points`. */
export interface WriteContext extends Partial<
  Pick<PointFile, 'points' | 'columns' | 'metric' | 'weights' | 'names' | 'skipped'>
> {
  /** The name of a site, by its index. */
  siteName?: (site: number) => string;
  /** The facilities that were open already, which come first. */
  existing?: { count: number; name?: (facility: number) => string };
}

/** Any solution fits. */
export interface Clustering extends Assignment {
  count: number;
  facilities?: Matrix;
  sites?: Int32Array;
}

/** Refuses a format that cannot hold rows of this many coordinates, 0 standing for none. */
export function checkOutputFormat(format: OutputFormat, dimensions: number): void {
  if (!OUTPUT_FORMATS.includes(format)) throw badOption('format', `one of ${OUTPUT_FORMATS.join(', ')}`, format);
  if ((format === 'geojson' || format === 'ply') && dimensions !== 2 && dimensions !== 3) {
    throw new UflError(
      'invalid-option',
      `.${format} holds points of 2 or 3 coordinates, but these have ${dimensions || 'none'}. Use .csv, .npy or .json.`,
    );
  }
}

/** A row for each facility: its number, its coordinates or site, and the count, weight and weighted mean distance of its points. */
export function encodeFacilities(solution: Clustering, format: OutputFormat, context: WriteContext = {}): Pieces {
  const { count, facilities, sites } = solution;
  const dimensions = facilities?.dimensions ?? 0;
  checkOutputFormat(format, dimensions);
  if (format === 'npy')
    return facilities ? encodeNpy(facilities.data, [count, dimensions]) : encodeNpy(sites!, [count]);
  if (format === 'ply') return encodePly(facilities!, mapAxes(dimensions, context), (facility) => facility);

  const { existing } = context;
  const { counts, weights, costs } = totalsByFacility(solution, context.weights);
  const fields: Record<string, ((facility: number) => Cell) | undefined> = {
    site: sites && ((i) => (sites[i] < 0 ? null : sites[i])),
    site_name: facilityNamer(sites, context),
    existing: existing && ((i) => Number(i < existing.count)),
    count: (i) => counts[i],
    weight: (i) => weights[i],
    mean_distance: (i) => (weights[i] > 0 ? costs[i] / weights[i] : 0),
  };
  const present = Object.keys(fields).filter((name) => fields[name]);
  const header = [
    'facility',
    ...coordinateNames(dimensions, context, ['facility', ...Object.keys(fields)]),
    ...present,
  ];
  function* rows(): Generator<Cell[]> {
    for (let i = 0; i < count; i++)
      yield [i, ...(facilities ? rowOf(facilities, i) : []), ...present.map((name) => fields[name]!(i))];
  }
  return encodeTable(
    { header, rows: rows() },
    format,
    mapAxes(dimensions, context).map((axis) => axis + 1),
  );
}

/** A row for each row of the input: its name or number, its facility, the distance and any name of the site. A skipped row has no facility (-1 in `.npy`). */
export function encodeLabels(
  { labels, distances, sites }: Assignment & Pick<Clustering, 'sites'>,
  format: OutputFormat,
  context: WriteContext = {},
): Pieces {
  const { points, names, skipped = [] } = context;
  checkOutputFormat(format, points?.dimensions ?? 0);
  if (format === 'ply') return encodePly(points!, mapAxes(points!.dimensions, context), (point) => labels[point]);
  const pointOf = pointsByRow(labels.length, skipped);
  if (format === 'npy')
    return encodeNpy(
      pointOf.map((point) => (point < 0 ? -1 : labels[point])),
      [pointOf.length],
    );

  const axes = format === 'geojson' ? mapAxes(points!.dimensions, context) : [];
  const nameOf = facilityNamer(sites, context);
  const fields = ['facility', 'distance', ...(nameOf ? ['site_name'] : [])];
  const header = [distinctName(names?.column ?? 'row', fields), ...fields, ...axes.map(positionName)];
  function* rows(): Generator<Cell[]> {
    for (let row = 0; row < pointOf.length; row++) {
      const point = pointOf[row];
      const cells: Cell[] = [
        names ? names.at(row) : row,
        point < 0 ? null : labels[point],
        point < 0 ? null : distances[point],
      ];
      if (nameOf) cells.push(point < 0 ? null : nameOf(labels[point]));
      for (const axis of axes) cells.push(point < 0 ? null : points!.data[point * points!.dimensions + axis]);
      yield cells;
    }
  }
  return encodeTable(
    { header, rows: rows() },
    format,
    axes.map((_axis, i) => 1 + fields.length + i),
  );
}

function facilityNamer(
  sites: Int32Array | undefined,
  { siteName, existing }: WriteContext,
): ((facility: number) => string | null) | undefined {
  if (!(sites && siteName) && !existing?.name) return undefined;
  const names = new Map<number, string | null>();
  const lookUp = (i: number): string | undefined =>
    sites && sites[i] >= 0 ? siteName?.(sites[i]) : i < (existing?.count ?? 0) ? existing?.name?.(i) : undefined;
  // A file's names are packed in blocks, so looking one up for each point would be slow.
  return (i) => (names.has(i) ? names : names.set(i, lookUp(i) ?? null)).get(i)!;
}

/** The points alone. */
export function encodePoints(
  points: Matrix,
  format: OutputFormat,
  context: Pick<WriteContext, 'columns' | 'metric'> = {},
): Pieces {
  const { data, dimensions } = points;
  checkOutputFormat(format, dimensions);
  if (format === 'npy') return encodeNpy(data, [rowCount(points), dimensions]);
  if (format === 'ply') return encodePly(points, mapAxes(dimensions, context), () => 0);
  // Nine digits give a float32 back exactly.
  const cellOf =
    data instanceof Float32Array ? (value: number) => Number(value.toPrecision(9)) : (value: number) => value;
  function* rows(): Generator<Cell[]> {
    for (let row = 0; row < rowCount(points); row++) yield Array.from(rowOf(points, row), cellOf);
  }
  return encodeTable(
    { header: coordinateNames(dimensions, context, []), rows: rows() },
    format,
    mapAxes(dimensions, context),
  );
}

/** The name of each point, where `names` counts skipped rows too. */
export function pointNamer({
  names,
  skipped,
  points,
}: {
  names?: RowNames;
  skipped: Uint32Array;
  points: Matrix;
}): WriteContext['siteName'] {
  if (!names) return undefined;
  const rows = pointsByRow(rowCount(points), skipped)
    .map((point, row) => (point < 0 ? -1 : row))
    .filter((row) => row >= 0);
  return (point) => names.at(rows[point]);
}

/** For each row of the file, its point, or -1. */
function pointsByRow(count: number, skipped: ArrayLike<number>): Int32Array {
  let passed = 0;
  return new Int32Array(count + skipped.length).map((_zero, row) =>
    skipped[passed] === row ? (passed++, -1) : row - passed,
  );
}

export function totalsByFacility(
  { count, labels, distances }: Clustering,
  demand?: Float64Array,
): Record<'counts' | 'weights' | 'costs', Float64Array> {
  const [counts, weights, costs] = [0, 1, 2].map(() => new Float64Array(count));
  labels.forEach((label, point) => {
    counts[label]++;
    weights[label] += demand?.[point] ?? 1;
    costs[label] += (demand?.[point] ?? 1) * distances[point];
  });
  return { counts, weights, costs };
}

/** Maps put longitude first. */
export function mapAxes(dimensions: number, { metric }: WriteContext): number[] {
  return metric === 'haversine' ? [1, 0] : [0, 1, 2].slice(0, dimensions);
}

function coordinateNames(dimensions: number, { columns, metric }: WriteContext, reserved: string[]): string[] {
  const fallback = metric === 'haversine' ? ['latitude', 'longitude'] : dimensions <= 3 ? ['x', 'y', 'z'] : [];
  return Array.from({ length: dimensions }, (_nothing, axis) =>
    distinctName(columns?.[axis] ?? fallback[axis] ?? positionName(axis), reserved),
  );
}

function distinctName(name: string, reserved: string[]): string {
  return reserved.includes(name) ? `input_${name}` : name;
}

function encodeTable(table: OutputTable, format: 'csv' | 'json' | 'geojson', position: number[]): Pieces {
  if (format === 'geojson') return encodeGeoJson(table, position);
  return format === 'csv' ? encodeCsv(table) : encodeJson(table);
}
