import { List, listAt } from '../list';
import { Rows } from '../rows';

/** Makes the system map fresh pages, which can take far longer than filling them, and which threads can share. */
export function touchPages(_scratch: usize, first: i32, end: i32, start: usize, pageBytes: usize): void {
  for (let page = first; page < end; page++) store<u8>(start + <usize>page * pageBytes, 0);
}

/** Overwrites each row of a chain of addresses with the next, in a range of slabs of columns. */
export function shiftRows(
  _scratch: usize,
  first: i32,
  end: i32,
  chain: List<usize>,
  moves: i32,
  rowBytes: i32,
  slabBytes: i32,
): void {
  const start = <usize>(first * slabBytes),
    stop = <usize>min(end * slabBytes, rowBytes);
  for (let move = 0; move < moves; move++) {
    const to = chain[move],
      from = chain[move + 1];
    let at = start;
    for (; at + 16 <= stop; at += 16) v128.store(to + at, v128.load(from + at));
    for (; at < stop; at += 4) store<u32>(to + at, load<u32>(from + at));
  }
}

/** Writes a hash of each row, equal for equal rows, and its sum of absolute values, which shows NaN and overflow. */
export function hashRows(_scratch: usize, first: i32, end: i32, rows: Rows, hashes: List<u32>, sizes: List<f64>): void {
  for (let row = first; row < end; row++) {
    if (rows.wide) hashRow<f64>(rows.at(row), rows.dimensions, hashes.from(row), sizes.from(row));
    else hashRow<f32>(rows.at(row), rows.dimensions, hashes.from(row), sizes.from(row));
  }
}

function hashRow<T>(row: usize, dimensions: i32, hash: List<u32>, size: List<f64>): void {
  const wide = sizeof<T>() === 8;
  const zero = i32x4.splat(0);
  let mixed = zero;
  let sum = zero;
  for (let from = row, end = row + <usize>dimensions * sizeof<T>(); from < end; from += 16) {
    // The last load may reach into the next row, which the mask hides.
    const bits = v128.and(v128.load(from), i32x4.lt_s(i32x4(0, 4, 8, 12), i32x4.splat(<i32>(end - from))));
    // Adding 0 turns -0 into 0.
    const values = wide ? f64x2.add(bits, zero) : f32x4.add(bits, zero);
    sum = wide ? f64x2.add(sum, f64x2.abs(values)) : f32x4.add(sum, f32x4.abs(values));
    mixed = i32x4.mul(v128.xor(mixed, values), i32x4.splat(0x2c1b3c6d));
    mixed = v128.xor(mixed, i32x4.shr_u(mixed, 15));
  }
  mixed = i32x4.mul(mixed, i32x4(0x297a2d39, 0x7feb352d, 0x5bd1e995, 0x1b873593));
  hash[0] =
    i32x4.extract_lane(mixed, 0) +
    i32x4.extract_lane(mixed, 1) +
    i32x4.extract_lane(mixed, 2) +
    i32x4.extract_lane(mixed, 3);
  if (!wide)
    sum = f64x2.add(f64x2.promote_low_f32x4(sum), f64x2.promote_low_f32x4(f32x4.shuffle(sum, sum, 2, 3, 2, 3)));
  size[0] = f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1);
}

/** Writes each row's length. With `normalise`, the row is then scaled to length 1. */
export function measureRows(
  _scratch: usize,
  first: i32,
  end: i32,
  rows: Rows,
  zeros: List<f64>,
  lengths: List<f64>,
  normalise: bool,
): void {
  for (let row = first; row < end; row++) {
    const length = rows.wide ? lengthInOrder(rows.row(row), rows.dimensions) : rows.distance(row, zeros);
    lengths[row] = length;
    if (!normalise) continue;
    if (rows.wide) for (let axis = 0; axis < rows.dimensions; axis++) rows.row(row)[axis] /= length;
    else rows.recentre(listAt<f32>(rows.at(row)), row, zeros, 1 / length);
  }
}

/** It adds up in the order of `embed` on the host, so that a point and a facility at it get the same unit row. */
function lengthInOrder(row: List<f64>, dimensions: i32): f64 {
  let squares: f64 = 0;
  for (let axis = 0; axis < dimensions; axis++) squares += row[axis] * row[axis];
  return sqrt(squares);
}
