// What the CPU does for a GPU: it narrows points on their way there, and measures the labels that come back.
import { List } from '../list';
import { Rows } from '../rows';

/** Writes blocks of 16 numbers, less `least`, as bytes. Sets `lossy[0]` if that changes any. */
export function narrowToBytes(
  _scratch: usize,
  first: i32,
  end: i32,
  numbers: usize,
  wide: i32,
  least: f32,
  bytes: usize,
  lossy: List<u32>,
): void {
  const shift = f32x4.splat(least);
  // Added to a whole number under 2^23, this leaves that number in the low bits.
  const magic = f32x4.splat(8388608 - least);
  const low = i32x4.splat(255);
  let changed = i32x4.splat(0);
  for (let block = first; block < end; block++) {
    for (let quad = 0; quad < 4; quad++) {
      const at = <usize>(4 * block + quad);
      let values: v128;
      if (wide) {
        const left = v128.load(numbers + 32 * at);
        const right = v128.load(numbers + 32 * at, 16);
        const narrowLeft = f32x4.demote_f64x2_zero(left);
        const narrowRight = f32x4.demote_f64x2_zero(right);
        changed = v128.or(changed, f64x2.ne(f64x2.promote_low_f32x4(narrowLeft), left));
        changed = v128.or(changed, f64x2.ne(f64x2.promote_low_f32x4(narrowRight), right));
        values = f32x4.shuffle(narrowLeft, narrowRight, 0, 1, 4, 5);
      } else values = v128.load(numbers + 16 * at);
      const whole = v128.and(f32x4.add(values, magic), low);
      changed = v128.or(changed, f32x4.ne(f32x4.add(f32x4.convert_i32x4_s(whole), shift), values));
      const halves = i16x8.narrow_i32x4_u(whole, whole);
      v128.store32_lane(bytes + 4 * at, i8x16.narrow_i16x8_u(halves, halves), 0);
    }
  }
  if (v128.any_true(changed)) lossy[0] = 1;
}

/** The float64 distance from each point to the centre that is its label. */
export function measureLabels(
  _scratch: usize,
  first: i32,
  end: i32,
  points: Rows,
  centres: Rows,
  labels: List<u32>,
  distances: List<f64>,
): i32 {
  for (let point = first; point < end; point++) distances[point] = points.distance(point, centres.row(labels[point]));
  return (end - first) * points.dimensions;
}
