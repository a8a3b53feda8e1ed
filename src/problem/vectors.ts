// Plain arithmetic on single vectors, for work too small for a kernel.
import { rowCount, rowOf } from './points.js';
import type { Matrix } from './types.js';

export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

export function addMultiple(target: Matrix['data'], factor: number, source: ArrayLike<number>): void {
  for (let i = 0; i < target.length; i++) target[i] += factor * source[i];
}

/** The zero vector stays as it is. */
export function normalised(vector: ArrayLike<number>): Float64Array {
  const length = Math.sqrt(dot(vector, vector)) || 1;
  return Float64Array.from(vector, (entry) => entry / length);
}

export function meanOf(rows: Matrix): Float64Array {
  const mean = new Float64Array(rows.dimensions);
  for (let row = 0; row < rowCount(rows); row++) addMultiple(mean, 1 / rowCount(rows), rowOf(rows, row));
  return mean;
}
