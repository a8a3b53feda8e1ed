// A code is a vector rounded to signed bytes, in blocks of 16. Times its unit, it is near the vector less an origin.

struct Scale {
  unit: f32,
  // The vector's distance from the origin.
  length: f32,
  // Rounding moved the vector no farther than this.
  error: f32,
}

// What one of the threads that share a row has found: its two least bounds, and the least of the rest.
// A bound is at most the squared distance, less the row's `leastSquare`.
struct Pick {
  labels: vec2u,
  bounds: vec2f,
  rest: f32,
}

const PICKS = 8u;

fn blocksInCode() -> u32 {
  return (params.quads + 3) / 4;
}

// The squared length, less all that float32 can have added to a bound.
fn leastSquare(scale: Scale) -> f32 {
  return scale.length * scale.length * (1 - f32(4 * params.quads + 32) * 0x1p-22f);
}
