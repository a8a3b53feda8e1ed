// Sums in 64-bit fixed point, a low and a high word each.
// Integer atomics make them independent of the order of threads.
// The kernel declares `totals: array<atomic<u32>>`.

fn add(total: u32, value: f32) {
  if (value == 0) { return; }
  let size = round(abs(value));
  let upper = floor(size * 0x1p-32f);
  var words = vec2u(u32(size - upper * 0x1p32f), u32(upper));
  if (value < 0) { words = vec2u(0 - words.x, ~words.y + u32(words.x == 0)); }
  let before = atomicAdd(&totals[2 * total], words.x);
  words.y += u32(before + words.x < before);
  if (words.y != 0) { atomicAdd(&totals[2 * total + 1], words.y); }
}
