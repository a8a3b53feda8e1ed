import { List } from './list';

/** A matrix of float32 or float64 rows. `rowsFields` on the host writes these fields in this order. */
@unmanaged
export class Rows {
  data: usize;
  count: i32;
  dimensions: i32;
  wide: i32;
  manhattan: i32;

  @inline
  get rowBytes(): usize {
    return (<usize>this.dimensions) << (this.wide ? 3 : 2);
  }

  @inline
  at(row: i32): usize {
    return this.data + <usize>row * this.rowBytes;
  }

  /** For float64 rows only. */
  @inline
  row(row: i32): List<f64> {
    return changetype<List<f64>>(this.at(row));
  }

  @inline
  value(row: i32, axis: i32): f64 {
    return this.wide
      ? load<f64>(this.at(row) + ((<usize>axis) << 3))
      : <f64>load<f32>(this.at(row) + ((<usize>axis) << 2));
  }

  copyTo(target: List<f64>, row: i32): void {
    for (let axis = 0; axis < this.dimensions; axis++) target[axis] = this.value(row, axis);
  }

  /** The float64 distance from a row to a place, under the rows' norm. */
  @inline
  distance(row: i32, place: List<f64>): f64 {
    return this.wide
      ? distanceBetween<f64>(this.at(row), place, this.dimensions, this.manhattan)
      : distanceBetween<f32>(this.at(row), place, this.dimensions, this.manhattan);
  }

  /** Writes scale · (row − origin). The subtraction is in float64, so that an offset costs no digits. */
  @inline
  recentre(target: List<f32>, row: i32, origin: List<f64>, scale: f64): void {
    if (this.wide) recentre<f64>(target, this.at(row), origin, scale, this.dimensions);
    else recentre<f32>(target, this.at(row), origin, scale, this.dimensions);
  }
}

/** Two coordinates, as float64. */
export function pairAt<T>(row: usize, axis: i32): v128 {
  const address = row + <usize>axis * sizeof<T>();
  return sizeof<T>() === 8 ? v128.load(address) : f64x2.promote_low_f32x4(v128.load64_zero(address));
}

export function valueAt<T>(row: usize, axis: i32): f64 {
  return <f64>load<T>(row + <usize>axis * sizeof<T>());
}

function gapAt<T>(row: usize, place: List<f64>, axis: i32): v128 {
  return f64x2.sub(pairAt<T>(row, axis), v128.load(place.at(axis)));
}

export function distanceBetween<T>(row: usize, place: List<f64>, dimensions: i32, manhattan: i32): f64 {
  let even = f64x2.splat(0);
  let odd = even;
  let axis = 0;
  for (; axis + 4 <= dimensions; axis += 4) {
    const low = inline.always(gapAt<T>(row, place, axis));
    const high = inline.always(gapAt<T>(row, place, axis + 2));
    if (manhattan) {
      even = f64x2.add(even, f64x2.abs(low));
      odd = f64x2.add(odd, f64x2.abs(high));
    } else {
      even = f64x2.add(even, f64x2.mul(low, low));
      odd = f64x2.add(odd, f64x2.mul(high, high));
    }
  }
  even = f64x2.add(even, odd);
  let sum = f64x2.extract_lane(even, 0) + f64x2.extract_lane(even, 1);
  for (; axis < dimensions; axis++) {
    const gap = valueAt<T>(row, axis) - place[axis];
    sum += manhattan ? abs(gap) : gap * gap;
  }
  return manhattan ? sum : sqrt(sum);
}

function recentre<T>(target: List<f32>, row: usize, origin: List<f64>, scale: f64, dimensions: i32): void {
  const scales = f64x2.splat(scale);
  let axis = 0;
  for (; axis + 2 <= dimensions; axis += 2) {
    v128.store64_lane(
      target.at(axis),
      f32x4.demote_f64x2_zero(f64x2.mul(inline.always(gapAt<T>(row, origin, axis)), scales)),
      0,
    );
  }
  if (axis < dimensions) target[axis] = <f32>((valueAt<T>(row, axis) - origin[axis]) * scale);
}
