// The points of all files as one list, of which any ranges can be read.
import { fstatSync } from 'node:fs';
import { grouped } from '../../io/limits.js';
import { UflError } from '../../problem/errors.js';
import { GEOMETRIES } from '../../problem/metrics.js';
import { LARGEST_COORDINATE, rowCount, rowOf } from '../../problem/points.js';
import { LARGEST_WEIGHT } from '../../problem/pose.js';
import type { Matrix, Metric } from '../../problem/types.js';
import type { RowShape } from '../budget.js';
import { withFile } from '../work/disk.js';
import { nameOf, type WorkFolder } from '../work/folder.js';
import { count, fields, flag, index, listOf, oneOf, optional } from '../work/shape.js';
import { changedFile, checkUnchanged, INPUT_FILE, type InputFile, stampOf } from './list.js';
import { pointsOf, type Range, rangesAt, rowsIn } from './lots.js';
import { readRecords, type Records, RECORDS } from './records.js';

/** Where the points of one input file lie. */
export interface StoredFile {
  source: InputFile;
  points: number;
  coordinates: Records;
  weights?: Records;
  /** For a file that was converted: what the names of its work files start with. */
  copy?: string;
}

export interface DatasetRecord extends RowShape {
  files: StoredFile[];
  metric: Metric;
}

export const DATASET = 'dataset';
export const METRIC = oneOf(Object.keys(GEOMETRIES) as Metric[]);
const DATASET_RECORD = fields<DatasetRecord>({
  files: listOf(
    fields<StoredFile>({
      source: INPUT_FILE,
      points: index,
      coordinates: RECORDS,
      weights: optional(RECORDS),
      copy: optional(nameOf()),
    }),
  ),
  metric: METRIC,
  dimensions: count,
  wide: flag,
});

/** Points in the caller's coordinates. Without `weights`, each has 1. */
export interface Rows {
  points: Matrix;
  weights?: Float64Array;
}

/** Consecutive points of one file, and the row at which they go. */
interface Piece {
  first: number;
  rows: number;
  to: number;
}

export class Dataset {
  readonly files: StoredFile[];
  readonly metric: Metric;
  readonly dimensions: number;
  readonly wide: boolean;
  readonly weighted: boolean;
  readonly points: number;
  /** The position of each file's first point, and then the number of all. */
  private readonly starts = [0];

  constructor(private readonly folder: WorkFolder) {
    const record = DATASET_RECORD(folder.read(DATASET), DATASET);
    ({ files: this.files, metric: this.metric, dimensions: this.dimensions, wide: this.wide } = record);
    for (const { points } of this.files) this.starts.push(this.starts.at(-1)! + points);
    this.points = this.starts.at(-1)!;
    this.weighted = this.files[0].weights !== undefined;
  }

  /** Room for this many rows. The coordinates lie in `buffer` if that is given. */
  allocate(rows: number, buffer?: (bytes: number) => ArrayBuffer): Rows {
    const { dimensions } = this;
    const type = this.wide ? Float64Array : Float32Array;
    const length = rows * dimensions;
    const data = buffer ? new type(buffer(length * type.BYTES_PER_ELEMENT), 0, length) : new type(length);
    return { points: { data, dimensions }, weights: this.weighted ? new Float64Array(rows) : undefined };
  }

  /** `ranges` are in rising order. Weights are checked here, but coordinates by whoever computes with them. */
  read(ranges: Range[], buffer?: (bytes: number) => ArrayBuffer): Rows {
    const rows = this.allocate(rowsIn(ranges), buffer);
    for (const [file, pieces] of this.piecesOf(ranges)) {
      this.readPieces(file, 'coordinates', pieces, rows.points);
      if (rows.weights) this.readPieces(file, 'weights', pieces, { data: rows.weights, dimensions: 1 });
    }
    const bad = rows.weights?.findIndex((weight) => !(weight >= 0 && weight <= LARGEST_WEIGHT)) ?? -1;
    if (bad >= 0) throw this.badPoint(pointsOf(ranges)[bad], `has the weight ${rows.weights![bad]}`);
    return rows;
  }

  /** Single points, by their positions in rising order. */
  readAt(points: ArrayLike<number>): Rows {
    return this.read(rangesAt(points));
  }

  /** Lends the rows to `use`. If that refuses a coordinate, the error names its file and row. */
  async withRows<Result>(
    ranges: Range[],
    buffer: ((bytes: number) => ArrayBuffer) | undefined,
    use: (rows: Rows) => Promise<Result>,
  ): Promise<Result> {
    const rows = this.read(ranges, buffer);
    try {
      return await use(rows);
    } catch (error) {
      if (!(error instanceof UflError && error.code === 'invalid-input')) throw error;
      for (let row = 0; row < rowCount(rows.points); row++) {
        const fault = faultOf(rowOf(rows.points, row), this.metric);
        if (fault) throw this.badPoint(pointsOf(ranges)[row], fault);
      }
      throw error;
    }
  }

  checkUnchanged(): void {
    for (const { source } of this.files) checkUnchanged(source);
  }

  private piecesOf(ranges: Range[]): Map<StoredFile, Piece[]> {
    const pieces = new Map<StoredFile, Piece[]>();
    let file = 0;
    let to = 0;
    for (const [first, end] of ranges) {
      for (let point = first; point < end;) {
        while (this.starts[file + 1] <= point) file++;
        const rows = Math.min(end, this.starts[file + 1]) - point;
        if (!pieces.has(this.files[file])) pieces.set(this.files[file], []);
        pieces.get(this.files[file])!.push({ first: point - this.starts[file], rows, to });
        point += rows;
        to += rows;
      }
    }
    return pieces;
  }

  private readPieces(file: StoredFile, kind: 'coordinates' | 'weights', pieces: Piece[], target: Matrix): void {
    const { source, copy } = file;
    const { data, dimensions } = target;
    if (copy === undefined) checkUnchanged({ ...source, path: this.folder.guard(source.path) });
    withFile(copy === undefined ? source.path : this.folder.pathOf(`${copy}-${kind}`), (opened) => {
      const isWhole = pieces.every(({ first, rows, to }) =>
        readRecords(opened, file[kind]!, first, data.subarray(to * dimensions, (to + rows) * dimensions)),
      );
      const isSame = copy !== undefined || stampOf(fstatSync(opened, { bigint: true })) === source.stamp;
      if (!isWhole || !isSame) throw changedFile(source.name);
    });
  }

  private badPoint(point: number, fault: string): UflError {
    const file = this.starts.findLastIndex((start) => start <= point);
    const { source, copy } = this.files[file];
    // A converted file has lost its skipped rows, so only its points can be counted.
    const place = `${copy === undefined ? 'row' : 'point'} ${grouped(point - this.starts[file] + 1)}`;
    const advice = copy === undefined && !fault.includes('cosine') ? ' --skip-invalid drops such rows.' : '';
    return new UflError('invalid-file', `${source.name}: ${place} ${fault}.${advice}`);
  }
}

function faultOf(row: Matrix['data'], metric: Metric): string | undefined {
  const axis = row.findIndex((value) => !(Math.abs(value) <= LARGEST_COORDINATE));
  if (axis >= 0) return `has ${row[axis]} as coordinate ${axis + 1}`;
  if (metric === 'cosine' && row.every((value) => value === 0))
    return 'has length 0, so it has no direction for the cosine metric';
  if (metric === 'haversine' && (Math.abs(row[0]) > 90 || Math.abs(row[1]) > 360))
    return `has ${row[0]}, ${row[1]}, which is no latitude and longitude`;
  return undefined;
}
