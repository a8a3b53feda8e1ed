// Principal axes by subspace iteration: multiply some axes by the covariance, make them orthonormal, and repeat.
import { rowCount, rowOf } from '../problem/points.js';
import { Random } from '../problem/random.js';
import type { Matrix } from '../problem/types.js';
import { addMultiple, dot, meanOf } from '../problem/vectors.js';
import { gaussianMatrix } from './gaussian-map.js';

/** A picture needs the axes in order of variance, which takes many more steps than finding their span. */
const STEPS = 24;

/** The directions of greatest variance of a few rows, which must have at least `count` dimensions. */
export function principalAxes(rows: Matrix, count: number): Float64Array[] {
  const { dimensions } = rows;
  const random = new Random(1);
  const mean = meanOf(rows);
  const offsets = Array.from({ length: rowCount(rows) }, (_, row) =>
    mean.map((middle, column) => rows.data[row * dimensions + column] - middle),
  );
  const all = { data: Float64Array.from(gaussianMatrix(count, dimensions, random).data), dimensions };
  const axes = Array.from({ length: count }, (_, axis) => rowOf(all, axis));
  for (let step = 0; step < STEPS; step++) {
    axes.forEach((axis, index) => {
      const lengths = offsets.map((offset) => dot(offset, axis));
      axis.fill(0);
      offsets.forEach((offset, row) => addMultiple(axis, lengths[row], offset));
      orthonormalise(all, index, random);
    });
  }
  return axes;
}

/** Makes an axis orthonormal to those before it. One that lies in their span is drawn anew. */
export function orthonormalise(axes: Matrix, index: number, random: Random): void {
  while (!gramSchmidt(axes, index)) rowOf(axes, index).set(gaussianMatrix(1, axes.dimensions, random).data);
}

/** It is repeated while it cancels much. Returns false if nothing of the axis is left. */
function gramSchmidt(axes: Matrix, index: number): boolean {
  const axis = rowOf(axes, index);
  let before = dot(axis, axis);
  for (let pass = 0; pass < 4; pass++, before = 1) {
    for (let earlier = 0; earlier < index; earlier++) {
      const other = rowOf(axes, earlier);
      addMultiple(axis, -dot(axis, other), other);
    }
    const left = dot(axis, axis);
    if (!(left > 0)) return false;
    for (let i = 0, length = Math.sqrt(left); i < axis.length; i++) axis[i] /= length;
    if (left > before / 4) return true;
  }
  return false;
}
