import { quote, UflError } from './errors.js';
import type { Matrix, Points } from './types.js';

/** Squares of larger numbers overflow float64. */
export const LARGEST_COORDINATE = 1e150;
/** From this length on, a native copy repays the view that it needs. */
const LONG_ROW = 64;

export function rowCount(matrix: Matrix): number {
  return matrix.data.length / matrix.dimensions;
}

export function rowOf<Data extends Matrix['data']>({ data, dimensions }: Matrix<Data>, row: number): Data {
  return data.subarray(row * dimensions, (row + 1) * dimensions) as Data;
}

/** Some rows, in float64. */
export function selectRows(matrix: Matrix, rows: ArrayLike<number>): Matrix<Float64Array> {
  return gather(matrix, rows, new Float64Array(rows.length * matrix.dimensions));
}

/**
 * Some rows, in the matrix's own precision. They overwrite `spare`, an earlier copy from the same matrix, if they have
 * its size.
 */
export function copyRows(matrix: Matrix, rows: ArrayLike<number>, spare?: Matrix): Matrix {
  if (spare?.data.length === rows.length * matrix.dimensions) return gather(matrix, rows, spare.data);
  const Floats = matrix.data.BYTES_PER_ELEMENT === 8 ? Float64Array : Float32Array;
  return gather(matrix, rows, new Floats(rows.length * matrix.dimensions));
}

function gather<Data extends Matrix['data']>(
  { data, dimensions }: Matrix,
  rows: ArrayLike<number>,
  target: Data,
): Matrix<Data> {
  for (let i = 0, to = 0; i < rows.length; i++, to += dimensions) {
    const start = rows[i] * dimensions;
    if (dimensions >= LONG_ROW) target.set(data.subarray(start, start + dimensions), to);
    else for (let axis = 0; axis < dimensions; axis++) target[to + axis] = data[start + axis];
  }
  return { data: target, dimensions };
}

/** Checks the shape of `points` and gives them flat. Flat floats are not copied. `name` is what errors call them. */
export function toMatrix(points: Points, name: string): Matrix {
  const matrix = Array.isArray(points) ? flatten(points, name) : checkFlat(points as Matrix, name);
  if (matrix.data.length === 0) throw new UflError('invalid-input', `${name} is empty: at least one row is needed.`);
  return matrix;
}

/** Refuses NaN, infinities and overlarge numbers in the rows from `first` up to `end`. */
export function checkFinite(matrix: Matrix, name: string, first = 0, end = rowCount(matrix)): void {
  const { data, dimensions } = matrix;
  for (let i = first * dimensions, last = end * dimensions; i < last; i++) {
    if (Math.abs(data[i]) <= LARGEST_COORDINATE) continue;
    const rule = Number.isFinite(data[i]) ? `at most ${LARGEST_COORDINATE} in size` : 'finite';
    throw new UflError(
      'invalid-input',
      `${name}: row ${Math.floor(i / dimensions)}, column ${i % dimensions} is ${data[i]}; coordinates must be ${rule}.`,
    );
  }
}

function checkFlat(points: Matrix, name: string): Matrix {
  if (isTypedArray(points)) {
    throw new UflError(
      'invalid-input',
      `${name} is a flat ${points[Symbol.toStringTag]}, which does not say how long a row is. ` +
        'Pass { data, dimensions }, with the array as data and the numbers in a row as dimensions.',
    );
  }
  if (!isTypedArray(points?.data)) {
    const fault = points?.data === undefined ? `is ${quote(points)}` : 'its data is no typed array';
    throw new UflError(
      'invalid-input',
      `${name} must be an array of rows or { data, dimensions } with a typed array as data, but ${fault}.`,
    );
  }
  const { dimensions } = points;
  const data = inFloats(points.data);
  if (!Number.isInteger(dimensions) || dimensions < 1) {
    throw new UflError('invalid-input', `${name}: dimensions must be a positive integer, but is ${quote(dimensions)}.`);
  }
  if (data.length % dimensions !== 0) {
    throw new UflError(
      'invalid-input',
      `${name}: row ${Math.floor(data.length / dimensions)} is cut short, as ${data.length} numbers are no multiple of ${dimensions} dimensions.`,
    );
  }
  return { data, dimensions };
}

function isTypedArray(value: unknown): value is Matrix['data'] {
  return ArrayBuffer.isView(value) && 'length' in value;
}

/** Other typed arrays are copied into floats that hold their numbers. */
function inFloats(data: Matrix['data']): Matrix['data'] {
  // The tag, unlike instanceof, also recognises arrays from another realm.
  const tag: string = data[Symbol.toStringTag];
  if (tag === 'Float32Array' || tag === 'Float64Array') return data;
  if (tag.startsWith('Big')) return Float64Array.from(data, Number);
  return data.BYTES_PER_ELEMENT < 4 ? new Float32Array(data) : new Float64Array(data);
}

function flatten(rows: readonly ArrayLike<number>[], name: string): Matrix {
  const lengthOf = (index: number): number => {
    const row = rows[index];
    if (typeof row === 'object' && Number.isInteger(row?.length)) return row.length;
    throw new UflError('invalid-input', `${name}: row ${index} must be an array of numbers, but is ${quote(row)}.`);
  };
  const dimensions = rows.length > 0 ? lengthOf(0) : 1;
  if (dimensions === 0) throw new UflError('invalid-input', `${name}: row 0 is empty.`);
  const Floats = rows.every((row) => row instanceof Float32Array) ? Float32Array : Float64Array;
  const data = new Floats(rows.length * dimensions);
  for (let i = 0; i < rows.length; i++) {
    if (lengthOf(i) !== dimensions)
      throw new UflError(
        'invalid-input',
        `${name}: row ${i} has ${rows[i].length} numbers, but row 0 has ${dimensions}.`,
      );
    for (let column = 0; column < dimensions; column++) {
      const value = rows[i][column];
      if (typeof value !== 'number')
        throw new UflError('invalid-input', `${name}: row ${i}, column ${column} is ${quote(value)}, not a number.`);
      data[i * dimensions + column] = value;
    }
  }
  return { data, dimensions };
}
