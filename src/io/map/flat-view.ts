// Points without a geography: their first two coordinates, or their principal plane.
import { dot, normalised } from '../../problem/vectors.js';
import { principalAxes } from '../../reduce/principal-axes.js';
import { grouped } from '../limits.js';
import type { WriteContext } from '../write/results.js';
import type { Pixel } from './symbols.js';
import { fitFrame, type Row, type View } from './view.js';

const ROWS_FOR_AXES = 500;

/** `rows` are all that must be in the frame. */
export function flatView(rows: Row[], context: WriteContext): View {
  const { caption, flatten } = planeOf(rows, context);
  const { height, scale, origin } = fitFrame(rows.map(flatten));
  return {
    height,
    caption,
    place(row) {
      const [x, y] = flatten(row);
      return [origin[0] + scale * x, origin[1] + scale * y];
    },
    isFaithful: rows[0].length === 2,
  };
}

function planeOf(
  rows: Row[],
  { columns = ['x', 'y'], metric }: WriteContext,
): { caption: string; flatten: (row: Row) => Pixel } {
  const dimensions = rows[0].length;
  if (dimensions === 1) return { caption: `${columns[0]} to the right`, flatten: (row) => [row[0], 0] };
  // Under the cosine metric only directions count, and facilities have unit length.
  const shown = metric === 'cosine' ? normalised : (row: Row) => row;
  if (dimensions <= 3) {
    return {
      caption: `${columns[0]} to the right, ${columns[1]} up`,
      flatten: (row) => [shown(row)[0], -shown(row)[1]],
    };
  }
  const stride = Math.ceil(rows.length / ROWS_FOR_AXES);
  const sample = rows.filter((_row, i) => i % stride === 0).flatMap((row) => Array.from(shown(row)));
  const [across, up] = principalAxes({ data: Float64Array.from(sample), dimensions }, 2);
  return {
    caption: `The two principal axes of ${grouped(dimensions)} dimensions`,
    flatten(row) {
      const length = metric === 'cosine' ? Math.sqrt(dot(row, row)) || 1 : 1;
      return [dot(across, row) / length, -dot(up, row) / length];
    },
  };
}
