// Distances from a batch of 16 sites to listed rows, in float32. The caller lays out the memory.

/** Coordinates between two checks for a row that is already too far from every site. */
const STRIDE: usize = 48;

/**
 * `batch` holds the sites with each coordinate's 16 values together. For each of the `count` rows in `list` that is
 * within its entry of `limits` of some site, this writes its place in the list to `hits` and its 16 sums to `sums`, and
 * returns how many there are. Sums are of squares, or of absolute values with `manhattan`.
 */
export function nearRows(
  rows: usize,
  dimensions: usize,
  batch: usize,
  list: usize,
  limits: usize,
  count: usize,
  manhattan: bool,
  hits: usize,
  sums: usize,
): usize {
  let found: usize = 0;
  for (let place: usize = 0; place < count; place++) {
    const limit = v128.load32_splat(limits + (place << 2));
    let coordinate = rows + ((<usize>load<u32>(list + (place << 2)) * dimensions) << 2);
    const rowEnd = coordinate + (dimensions << 2);
    let lanes = batch;
    let a = f32x4.splat(0);
    let b = a;
    let c = a;
    let d = a;
    let near = true;
    while (near && coordinate < rowEnd) {
      const end = min(rowEnd, coordinate + (STRIDE << 2));
      if (manhattan) {
        for (; coordinate < end; coordinate += 4, lanes += 64) {
          const x = v128.load32_splat(coordinate);
          a = f32x4.add(a, f32x4.abs(f32x4.sub(x, v128.load(lanes))));
          b = f32x4.add(b, f32x4.abs(f32x4.sub(x, v128.load(lanes, 16))));
          c = f32x4.add(c, f32x4.abs(f32x4.sub(x, v128.load(lanes, 32))));
          d = f32x4.add(d, f32x4.abs(f32x4.sub(x, v128.load(lanes, 48))));
        }
      } else {
        for (; coordinate < end; coordinate += 4, lanes += 64) {
          const x = v128.load32_splat(coordinate);
          a = f32x4.add(a, square(f32x4.sub(x, v128.load(lanes))));
          b = f32x4.add(b, square(f32x4.sub(x, v128.load(lanes, 16))));
          c = f32x4.add(c, square(f32x4.sub(x, v128.load(lanes, 32))));
          d = f32x4.add(d, square(f32x4.sub(x, v128.load(lanes, 48))));
        }
      }
      near = v128.any_true(f32x4.le(f32x4.pmin(f32x4.pmin(a, b), f32x4.pmin(c, d)), limit));
    }
    if (!near) continue;
    const target = sums + (found << 6);
    v128.store(target, a);
    v128.store(target, b, 16);
    v128.store(target, c, 32);
    v128.store(target, d, 48);
    store<u32>(hits + (found << 2), <u32>place);
    found++;
  }
  return found;
}

function square(value: v128): v128 {
  return f32x4.mul(value, value);
}
