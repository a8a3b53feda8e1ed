import type { Geometry } from '../../problem/metrics.js';
import type { Matrix } from '../../problem/types.js';

/** The fields of `Rows` in assembly/rows.ts. */
export function rowsFields(
  address: number,
  { data, dimensions }: Matrix,
  count: number,
  norm: Geometry['norm'],
): number[] {
  return [address, count, dimensions, Number(data.BYTES_PER_ELEMENT === 8), Number(norm === 'l1')];
}
