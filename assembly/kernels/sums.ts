import { List } from '../list';
import { pairAt, Rows, valueAt } from '../rows';

/**
 * Adds Weiszfeld weight · (row − centre) to each cluster's sum for all its members, in their order, so that
 * threads cannot change it.
 */
export function sumOffsets(
  _scratch: usize,
  first: i32,
  end: i32,
  rows: Rows,
  centres: Rows,
  starts: List<i32>,
  members: List<i32>,
  weiszfeldWeights: List<f64>,
  sums: List<f64>,
): void {
  for (let cluster = first; cluster < end; cluster++) {
    const sum = sums.from(cluster * rows.dimensions);
    for (let i = starts[cluster]; i < starts[cluster + 1]; i++) {
      const row = members[i];
      if (weiszfeldWeights[row] > 0) addOffset(sum, rows, row, centres.row(cluster), weiszfeldWeights[row]);
    }
  }
}

export function addOffset(sum: List<f64>, rows: Rows, row: i32, centre: List<f64>, factor: f64): void {
  if (rows.wide) addRow<f64>(sum, rows.at(row), centre, factor, rows.dimensions);
  else addRow<f32>(sum, rows.at(row), centre, factor, rows.dimensions);
}

function addRow<T>(sum: List<f64>, row: usize, centre: List<f64>, factor: f64, dimensions: i32): void {
  const factors = f64x2.splat(factor);
  let axis = 0;
  for (; axis + 2 <= dimensions; axis += 2) {
    const offset = f64x2.sub(pairAt<T>(row, axis), v128.load(centre.at(axis)));
    v128.store(sum.at(axis), f64x2.add(v128.load(sum.at(axis)), f64x2.mul(offset, factors)));
  }
  if (axis < dimensions) sum[axis] += (valueAt<T>(row, axis) - centre[axis]) * factor;
}
