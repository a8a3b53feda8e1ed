import { List } from '../list';
import { pairAt, Rows, valueAt } from '../rows';

/** Makes the system map fresh pages, which can take far longer than filling them, and which threads can share. */
export function touchPages(_scratch: usize, first: i32, end: i32, start: usize, pageBytes: usize): void {
  for (let page = first; page < end; page++) store<u8>(start + <usize>page * pageBytes, 0);
}

/** Copies `bytes` from row `order[i]` of the source, or row i without an order, to row i of the target. */
export function gatherRows(
  _scratch: usize, first: i32, end: i32,
  target: usize, targetStride: usize, source: usize, sourceStride: usize, bytes: usize, order: List<i32>,
): void {
  for (let row = first; row < end; row++) {
    const from = source + <usize>(order.given ? order[row] : row) * sourceStride;
    const to = target + <usize>row * targetStride;
    let done: usize = 0;
    for (; done + 16 <= bytes; done += 16) v128.store(to + done, v128.load(from + done));
    for (; done < bytes; done += 4) store<u32>(to + done, load<u32>(from + done));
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
  const zero = f64x2.splat(0);
  let mixed = zero;
  let sum = zero;
  for (let axis = 0; axis < dimensions; axis += 2) {
    // Adding 0 turns -0 into 0.
    const pair = f64x2.add(axis + 1 < dimensions ? pairAt<T>(row, axis) : f64x2(valueAt<T>(row, axis), 0), zero);
    sum = f64x2.add(sum, f64x2.abs(pair));
    mixed = i32x4.mul(v128.xor(mixed, pair), i32x4.splat(0x2c1b3c6d));
    mixed = v128.xor(mixed, i32x4.shr_u(mixed, 15));
  }
  mixed = i32x4.mul(mixed, i32x4(0x297a2d39, 0x7feb352d, 0x5bd1e995, 0x1b873593));
  hash[0] = i32x4.extract_lane(mixed, 0) + i32x4.extract_lane(mixed, 1) + i32x4.extract_lane(mixed, 2) + i32x4.extract_lane(mixed, 3);
  size[0] = f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1);
}
