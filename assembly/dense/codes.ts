// Rows rounded to 16-bit integers on one grid, which WebAssembly multiplies twice as fast as float32.
import { List, listAt, roundUp } from '../list';
import { Rows } from '../rows';
import { beginScratch, take } from '../kernels/scratch';

/** The longest code: the squared distance between two must fit 31 bits. `GRID_REACH` on the host is the same. */
export const LONGEST: f32 = 23000;
/** The numbers in one vector. */
export const CHUNK = 8;

/** `Codes` on the host writes these fields in this order. */
@unmanaged
export class Codes {
  data: usize;
  /** By row: the squared length, or under the 1-norm the sum. */
  sizes: List<i32>;
  dimensions: i32;
  manhattan: i32;
  /** The grid's origin, then its units for each unit of length, then the radius of the sphere or 0. */
  origin: List<f64>;

  @inline
  get scale(): f64 {
    return this.origin[this.dimensions];
  }

  @inline
  get sphere(): f64 {
    return this.origin[this.dimensions + 1];
  }

  @inline
  get padded(): i32 {
    return roundUp(this.dimensions, CHUNK);
  }

  @inline
  get rowBytes(): usize {
    return (<usize>this.padded) << 1;
  }

  @inline
  at(row: i32): usize {
    return this.data + <usize>row * this.rowBytes;
  }
}

let staged!: List<f32>;
/** The origin in float32, and whether that and the scale serve for rows of float32. */
let shortOrigin!: List<f32>;
let isShortExact = false;

/** Takes the scratch space that `encode` needs. */
export function beginEncoding(codes: Codes): void {
  staged = take<f32>(codes.padded);
  for (let axis = codes.dimensions; axis < codes.padded; axis++) staged[axis] = 0;
  shortOrigin = take<f32>(codes.padded);
  isShortExact = codes.scale > 1e-30 && codes.scale < 1e30;
  for (let axis = 0; axis < codes.dimensions; axis++) {
    shortOrigin[axis] = <f32>codes.origin[axis];
    if (shortOrigin[axis] !== codes.origin[axis]) isShortExact = false;
  }
}

/** Room in the scratch space for codes on the same grid as `model`. */
export function takeCodes(model: Codes, count: i32): Codes {
  const codes = changetype<Codes>(take<u8>(offsetof<Codes>()));
  memory.copy(changetype<usize>(codes), changetype<usize>(model), offsetof<Codes>());
  codes.data = take<i16>(count * model.padded).at(0);
  codes.sizes = take<i32>(count);
  return codes;
}

/**
 * Returns whether the row lies within the grid's reach. One beyond it is moved to the nearest place within. That
 * stretches no distance, so codes still give lower bounds.
 */
export function encode(codes: Codes, target: i32, rows: Rows, row: i32): bool {
  if (isShortExact && !rows.wide) recentreShort(listAt<f32>(rows.at(row)), codes.dimensions, <f32>codes.scale);
  else rows.recentre(staged, row, codes.origin, codes.scale);
  const isWithin = codes.manhattan ? clampAxes(codes.padded) : squaredLength(codes.padded) <= LONGEST * LONGEST;
  if (!isWithin && !codes.manhattan)
    rows.recentre(staged, row, codes.origin, min(codes.scale, LONGEST / rows.distance(row, codes.origin)));

  const ones = i16x8.splat(1);
  let size = i32x4.splat(0);
  for (let axis = 0, to = codes.at(target), padded = codes.padded; axis < padded; axis += CHUNK, to += 16) {
    const code = i16x8.narrow_i32x4_s(rounded(v128.load(staged.at(axis))), rounded(v128.load(staged.at(axis), 16)));
    v128.store(to, code);
    size = i32x4.add(size, i32x4.dot_i16x8_s(code, codes.manhattan ? ones : code));
  }
  codes.sizes[target] = sumOfLanes(size);
  return isWithin;
}

/** The rows take the places from `firstPlace` on. */
export function encodeRows(
  scratch: usize,
  first: i32,
  end: i32,
  codes: Codes,
  rows: Rows,
  firstPlace: i32,
  weights: List<f32>,
): void {
  beginScratch(scratch);
  beginEncoding(codes);
  for (let row = first; row < end; row++) {
    // A row beyond the grid would drag its centre to a wrong place.
    if (!encode(codes, firstPlace + row, rows, row) && weights.given) weights[firstPlace + row] = 0;
  }
}

/** The rows that `fetchRows` asks for at once. */
export const FETCHED = 32;
/** Keeps the compiler from dropping those loads. */
export let fetched = 0;

/** WebAssembly cannot prefetch. Loads that depend on nothing wait for memory together, which comes to the same. */
export function fetchRows(codes: Codes, rows: List<i32>, count: i32): void {
  // The processor streams the rest of a long row by itself.
  const last = min<usize>(codes.rowBytes, 256) - 4;
  const third = (last / 12) << 2;
  let bits = 0;
  for (let i = 0; i < count; i++) {
    const row = codes.at(rows[i]);
    bits |= load<i32>(row) | load<i32>(row + third) | load<i32>(row + 2 * third) | load<i32>(row + last);
    bits |= codes.sizes[rows[i]];
  }
  fetched |= bits;
}

/** A difference of two float32 numbers is right to its last digit, so this needs no float64. */
function recentreShort(row: List<f32>, dimensions: i32, scale: f32): void {
  const scales = f32x4.splat(scale);
  let axis = 0;
  for (const to = staged, origin = shortOrigin; axis + 4 <= dimensions; axis += 4)
    v128.store(to.at(axis), f32x4.mul(f32x4.sub(v128.load(row.at(axis)), v128.load(origin.at(axis))), scales));
  for (; axis < dimensions; axis++) staged[axis] = (row[axis] - shortOrigin[axis]) * scale;
}

function clampAxes(padded: i32): bool {
  let changed = i32x4.splat(0);
  for (let axis = 0; axis < padded; axis += 4) {
    const values = v128.load(staged.at(axis));
    const clamped = f32x4.pmax(f32x4.pmin(values, f32x4.splat(LONGEST)), f32x4.splat(-LONGEST));
    changed = v128.or(changed, f32x4.ne(values, clamped));
    v128.store(staged.at(axis), clamped);
  }
  return !v128.any_true(changed);
}

function squaredLength(padded: i32): f32 {
  let low = f32x4.splat(0);
  let high = low;
  for (let axis = 0; axis < padded; axis += CHUNK) {
    const first = v128.load(staged.at(axis));
    const second = v128.load(staged.at(axis), 16);
    low = f32x4.add(low, f32x4.mul(first, first));
    high = f32x4.add(high, f32x4.mul(second, second));
  }
  low = f32x4.add(low, high);
  low = f32x4.add(low, f32x4.shuffle(low, low, 2, 3, 0, 1));
  return f32x4.extract_lane(low, 0) + f32x4.extract_lane(low, 1);
}

/** Adding 1.5 · 2^23 leaves the nearest integer in the low bits. */
export function rounded(values: v128): v128 {
  const shift = f32x4.splat(12582912);
  return i32x4.sub(f32x4.add(values, shift), shift);
}

export function sumOfLanes(lanes: v128): i32 {
  const halves = i32x4.add(lanes, i32x4.shuffle(lanes, lanes, 2, 3, 0, 1));
  return i32x4.extract_lane(halves, 0) + i32x4.extract_lane(halves, 1);
}
