// What the kernels of the trainer share. Rows and centres are rounded to the grid, and held as 16-bit fractions of 1.
// A word holds two axes, and `params.quads` counts the blocks of four words in a vector.

// What the sample knows of a row. The mean weight is 1.
struct Row {
  label: u32,
  weight: f32,
  distance: f32,
  // To the next best centre of its list.
  second: f32,
}

// 1 in fixed point. The terms of sums are weights, times lengths in usual distances.
const UNIT = 0x1p22f;

fn wordsInRow() -> u32 {
  return 4 * params.quads;
}

// A centre's totals: the offset on each axis, under the 1-norm the Weiszfeld weight on each axis, and last
// the whole Weiszfeld weight.
fn totalsInCentre() -> u32 {
  return 2 * wordsInRow() * (1 + u32(L1)) + 1;
}

fn fromFixed(words: vec2u) -> f32 {
  return (f32(bitcast<i32>(words.y + (words.x >> 31))) * 0x1p32f + f32(bitcast<i32>(words.x))) / UNIT;
}

// As unpack2x16snorm, which Metal may miscompile.
fn fractionsOf(word: u32) -> vec2f {
  return vec2f(bitcast<vec2i>(vec2u(word << 16, word)) >> vec2u(16)) / 32767;
}

struct Block {
  low: vec4f,
  high: vec4f,
}

fn blockOf(code: vec4u) -> Block {
  return Block(
    vec4f(fractionsOf(code.x), fractionsOf(code.y)),
    vec4f(fractionsOf(code.z), fractionsOf(code.w)));
}

fn gaugeOfBlocks(a: Block, code: vec4u) -> f32 {
  let b = blockOf(code);
  return gaugeOf(a.low - b.low) + gaugeOf(a.high - b.high);
}
