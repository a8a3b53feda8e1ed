// Codes rounded again, to bytes. Relaxed SIMD multiplies twice as many of those at once.
// They only shortlist, by a bound that holds, so results are the same without them.
import { List, roundUp } from '../list';
import { take } from '../kernels/scratch';
import { Codes, LONGEST, rounded, sumOfLanes } from './codes';

/** One factor of a product must have 7 bits and no sign, so centres are stored with this added. */
export const CENTRE_OFFSET: i8 = 64;
const LARGEST: f32 = 63;
/** Each of the 8 lanes of a product adds up in 16 bits, so its share of a row may be this long at most. */
const LONGEST_LANE: f32 = 181;

let staged!: List<f32>;

export function beginNarrowing(codes: Codes): void {
  staged = take<f32>(bytesPerRow(codes));
}

export function bytesPerRow(codes: Codes): i32 {
  return roundUp(codes.dimensions, 16);
}

/** The bytes' units for each of the codes'. Nearly all points lie within a quarter of the grid's reach. */
export function shrinkage(codes: Codes): f32 {
  return min<f32>(20 * sqrt(<f32>codes.dimensions), 440) / (LONGEST / 4);
}

/**
 * Writes a row's bytes at `to`, `step` bytes from one vector to the next, and returns their squared length. Axes and
 * lanes that are too long are shortened, which stretches no distance.
 */
export function narrow(to: usize, step: usize, codes: Codes, row: i32, offset: i8): i32 {
  const padded = bytesPerRow(codes);
  const factor = f32x4.splat(shrinkage(codes));
  const lanes = changetype<List<v128>>(staged);
  // Lane i of a product takes axes 2i and 2i + 1 of every 16, so four vectors of floats hold two lanes each.
  let a = f32x4.splat(0),
    b = a,
    c = a,
    d = a;
  for (let axis = 0, from = codes.at(row); axis < padded; axis += 16, from += 32) {
    const high = axis + 8 < codes.dimensions ? v128.load(from, 16) : i32x4.splat(0);
    a = inline.always(addSquares(a, staged.at(axis), i32x4.extend_low_i16x8_s(v128.load(from)), factor));
    b = inline.always(addSquares(b, staged.at(axis + 4), i32x4.extend_high_i16x8_s(v128.load(from)), factor));
    c = inline.always(addSquares(c, staged.at(axis + 8), i32x4.extend_low_i16x8_s(high), factor));
    d = inline.always(addSquares(d, staged.at(axis + 12), i32x4.extend_high_i16x8_s(high), factor));
  }
  // Rounding may lengthen a lane again.
  const longest = f32x4.splat(LONGEST_LANE - 0.51 * sqrt(<f32>(padded >> 3)));
  a = shortening(a, longest);
  b = shortening(b, longest);
  c = shortening(c, longest);
  d = shortening(d, longest);
  let size = i32x4.splat(0);
  for (let at = 0; at < padded >> 2; at += 4, to += step) {
    const low = i16x8.narrow_i32x4_s(rounded(f32x4.mul(lanes[at], a)), rounded(f32x4.mul(lanes[at + 1], b)));
    const high = i16x8.narrow_i32x4_s(rounded(f32x4.mul(lanes[at + 2], c)), rounded(f32x4.mul(lanes[at + 3], d)));
    size = i32x4.add(size, i32x4.add(i32x4.dot_i16x8_s(low, low), i32x4.dot_i16x8_s(high, high)));
    v128.store(to, i8x16.add(i8x16.narrow_i16x8_s(low, high), i8x16.splat(offset)));
  }
  return sumOfLanes(size);
}

function addSquares(sum: v128, to: usize, integers: v128, factor: v128): v128 {
  const scaled = f32x4.mul(f32x4.convert_i32x4_s(integers), factor);
  const values = f32x4.pmax(f32x4.pmin(scaled, f32x4.splat(LARGEST)), f32x4.splat(-LARGEST));
  v128.store(to, values);
  return f32x4.add(sum, f32x4.mul(values, values));
}

function shortening(squares: v128, longest: v128): v128 {
  const lengths = f32x4.sqrt(f32x4.add(squares, f32x4.shuffle(squares, squares, 1, 0, 3, 2)));
  return f32x4.div(longest, f32x4.pmax(lengths, longest));
}
