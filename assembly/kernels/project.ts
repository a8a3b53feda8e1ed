import { List } from '../list';
import { Rows } from '../rows';
import { beginScratch, take } from './scratch';

/** Writes axes · scale · (row − origin). `axes` holds blocks of 8 outputs, each block by input axis. */
export function project(
  scratch: usize,
  first: i32,
  end: i32,
  rows: Rows,
  origin: List<f64>,
  scale: f64,
  axes: List<v128>,
  outputs: i32,
  target: List<f32>,
): f64 {
  const dimensions = rows.dimensions;
  beginScratch(scratch);
  const staged = take<f32>(4 * dimensions);
  const tile = take<f32>(32);
  for (let row = first; row < end; row += 4) {
    const height = min(4, end - row);
    for (let i = 0; i < 4; i++) rows.recentre(staged.from(i * dimensions), min(row + i, end - 1), origin, scale);
    for (let output = 0; output < outputs; output += 8) {
      multiplyTile(changetype<List<v128>>(tile), staged, axes.from((output >> 2) * dimensions), dimensions);
      const width = min(8, outputs - output);
      for (let i = 0; i < height; i++)
        for (let j = 0; j < width; j++) target[(row + i) * outputs + output + j] = tile[8 * i + j];
    }
  }
  return <f64>(end - first) * dimensions * outputs;
}

/** 4 rows by 8 outputs, held in registers. */
function multiplyTile(tile: List<v128>, rows: List<f32>, axes: List<v128>, dimensions: i32): void {
  let a0 = f32x4.splat(0),
    a1 = a0,
    b0 = a0,
    b1 = a0,
    c0 = a0,
    c1 = a0,
    d0 = a0,
    d1 = a0;
  const stride = (<usize>dimensions) << 2;
  for (let from = rows.at(0), end = from + stride, weights = axes.at(0); from < end; from += 4, weights += 32) {
    const low = v128.load(weights);
    const high = v128.load(weights, 16);
    let value = v128.load32_splat(from);
    a0 = f32x4.add(a0, f32x4.mul(value, low));
    a1 = f32x4.add(a1, f32x4.mul(value, high));
    value = v128.load32_splat(from + stride);
    b0 = f32x4.add(b0, f32x4.mul(value, low));
    b1 = f32x4.add(b1, f32x4.mul(value, high));
    value = v128.load32_splat(from + 2 * stride);
    c0 = f32x4.add(c0, f32x4.mul(value, low));
    c1 = f32x4.add(c1, f32x4.mul(value, high));
    value = v128.load32_splat(from + 3 * stride);
    d0 = f32x4.add(d0, f32x4.mul(value, low));
    d1 = f32x4.add(d1, f32x4.mul(value, high));
  }
  tile[0] = a0;
  tile[1] = a1;
  tile[2] = b0;
  tile[3] = b1;
  tile[4] = c0;
  tile[5] = c1;
  tile[6] = d0;
  tile[7] = d1;
}
