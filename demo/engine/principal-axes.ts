import type { Matrix } from 'ufl-webgpu';
import { rowCount, rowOf } from '../../src/problem/points.js';
import { Random } from '../../src/problem/random.js';

const ITERATIONS = 24;

export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

function addMultiple(target: Float64Array, factor: number, source: ArrayLike<number>): void {
  for (let i = 0; i < target.length; i++) target[i] += factor * source[i];
}

/** The zero vector stays as it is. */
export function normalised(vector: Float64Array): Float64Array {
  const length = Math.sqrt(dot(vector, vector)) || 1;
  return vector.map((entry) => entry / length);
}

export function meanOf(rows: Matrix): Float64Array {
  const mean = new Float64Array(rows.dimensions);
  for (let row = 0; row < rowCount(rows); row++) addMultiple(mean, 1 / rowCount(rows), rowOf(rows, row));
  return mean;
}

/** The three directions of greatest variance about `centre`, by power iteration on what the earlier ones leave. */
export function principalAxes(rows: Matrix, centre: Float64Array): Float64Array[] {
  const random = new Random(1);
  const offsets = Array.from({ length: rowCount(rows) }, (_, row) =>
    centre.map((middle, column) => rows.data[row * rows.dimensions + column] - middle),
  );
  return [0, 1, 2].map(() => {
    let axis: Float64Array = centre.map(() => random.gaussian());
    for (let iteration = 0; iteration < ITERATIONS; iteration++) {
      const next = new Float64Array(rows.dimensions);
      for (const offset of offsets) addMultiple(next, dot(offset, axis), offset);
      axis = normalised(next);
    }
    for (const offset of offsets) addMultiple(offset, -dot(offset, axis), axis);
    return axis;
  });
}
