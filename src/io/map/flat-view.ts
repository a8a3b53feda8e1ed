// Points without a geography: their first two coordinates, or their principal plane.
import { Random } from '../../problem/random.js';
import { grouped } from '../limits.js';
import type { WriteContext } from '../write/results.js';
import type { Pixel } from './symbols.js';
import { fitFrame, type Row, type View } from './view.js';

const ROWS_FOR_AXES = 500;
const POWER_ROUNDS = 12;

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
  const shown = metric === 'cosine' ? unitLength : (row: Row) => row;
  if (dimensions <= 3) {
    return {
      caption: `${columns[0]} to the right, ${columns[1]} up`,
      flatten: (row) => [shown(row)[0], -shown(row)[1]],
    };
  }
  const stride = Math.ceil(rows.length / ROWS_FOR_AXES);
  const [across, up] = principalAxes(rows.filter((_row, i) => i % stride === 0).map((row) => Array.from(shown(row))));
  return {
    caption: `The two principal axes of ${grouped(dimensions)} dimensions`,
    flatten(row) {
      const length = metric === 'cosine' ? Math.sqrt(dot(row, row)) || 1 : 1;
      return [dot(across, row) / length, -dot(up, row) / length];
    },
  };
}

function dot(a: Row, b: Row): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

function unitLength(row: Row): number[] {
  const length = Math.sqrt(dot(row, row)) || 1;
  return Array.from(row, (value) => value / length);
}

/** By power iteration. It overwrites `rows`. */
function principalAxes(rows: number[][]): number[][] {
  const addTo = (sum: number[], row: number[], factor: number): number[] => {
    for (let i = 0; i < sum.length; i++) sum[i] += factor * row[i];
    return sum;
  };
  const zero = (): number[] => rows[0].map(() => 0);
  const mean = rows.reduce((sum, row) => addTo(sum, row, 1 / rows.length), zero());
  for (const row of rows) addTo(row, mean, -1);
  const random = new Random(1);
  return [0, 1].map(() => {
    let axis = mean.map(() => random.gaussian());
    for (let round = 0; round < POWER_ROUNDS; round++)
      axis = unitLength(rows.reduce((sum, row) => addTo(sum, row, dot(row, axis)), zero()));
    for (const row of rows) addTo(row, axis, -dot(row, axis));
    return axis;
  });
}
