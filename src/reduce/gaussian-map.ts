// The random linear map of Theorem 1.1.
import type { Random } from '../problem/random.js';
import type { Matrix } from '../problem/types.js';

/** Independent N(0, 1) entries over √rows, so that the map keeps squared lengths in expectation. */
export function gaussianMatrix(rows: number, columns: number, random: Random): Matrix<Float32Array> {
  const data = new Float32Array(rows * columns);
  const scale = 1 / Math.sqrt(rows);
  for (let i = 0; i < data.length; i++) data[i] = scale * random.gaussian();
  return { data, dimensions: columns };
}
