// A code is a vector rounded to signed bytes, in blocks of 16. Times its unit, it is near the vector less an origin.

struct Scale {
  unit: f32,
  // The squared length of the code times its unit.
  square: f32,
  // How far rounding moved the vector.
  error: f32,
}

fn blocksInCode() -> u32 {
  return (params.quads + 3) / 4;
}
