// What the sampled points, which are whole, tell of the grids' view of the data.
import { sumOf } from '../problem/groups.js';
import { rowCount, rowOf } from '../problem/points.js';
import type { Run } from '../problem/run.js';
import { quantile } from '../problem/statistics.js';
import type { Matrix } from '../problem/types.js';
import { FEW_DIMENSIONS, squaredCosines, squaredDistance } from './cells.js';
import { applyMap } from './tables.js';

const PROBES = 200;
const NEIGHBOURS = 16;
/** Data of mixed dimension is taken at this quantile. */
const DIMENSION_QUANTILE = 0.75;

export interface Shape {
  /** How many axes the grids have. */
  axes: number;
  /** Whether the grids see the points through a map. */
  mapped: boolean;
  /**
   * The geometric mean of what that map does to the distance from a row to its nearest.
   * On flat data, this error would not average out.
   */
  stretch: number;
  /** In how many directions a cell's points spread. */
  dimension: number;
}

export async function shapeOf(matrix: Matrix<Float64Array>, map: Matrix | undefined, run: Run): Promise<Shape> {
  const mapped = map !== undefined;
  const axes = map ? rowCount(map) : matrix.dimensions;
  if (axes <= FEW_DIMENSIONS) return { axes, mapped, stretch: 1, dimension: axes };
  const rows = Array.from({ length: rowCount(matrix) }, (_, row) => rowOf(matrix, row));
  const logStretches: number[] = [];
  const dimensions: number[] = [];
  for (const probe of rows.slice(0, PROBES)) {
    await run.checkpoint();
    const squares = Float64Array.from(rows, (row) => squaredDistance(probe, row) || Infinity);
    const sorted = squares.toSorted();
    if (sorted[0] === Infinity) continue;
    const cosines = squaredCosines(rows.filter((_, row) => squares[row] < (sorted[NEIGHBOURS] ?? Infinity)));
    if (cosines.length > 0) dimensions.push(cosines.length / sumOf(cosines));
    if (!map) continue;
    const image = new Float64Array(axes);
    applyMap(
      map,
      rows[squares.indexOf(sorted[0])].map((value, axis) => (value - probe[axis]) / Math.sqrt(sorted[0])),
      0,
      image,
    );
    logStretches.push(Math.log(Math.hypot(...image)));
  }
  const dimension = dimensions.length > 0 ? quantile(Float64Array.from(dimensions), DIMENSION_QUANTILE) : Infinity;
  return {
    axes,
    mapped,
    stretch: Math.exp(sumOf(logStretches) / (logStretches.length || 1)),
    dimension: Math.min(axes, dimension),
  };
}
