// Makes a chunk from rows as the host stores them: pads them to quads, scales them by `values.x` and adds their norms.
// Bytes stand for whole numbers from `values.y` up.

const BYTES = 1u;

@group(0) @binding(3) var<storage> stored: array<u32>;
@group(0) @binding(4) var<storage, read_write> chunk: array<f32>;

fn numberAt(at: u32) -> f32 {
  if (params.mode == BYTES) { return f32((stored[at / 4] >> (8 * (at % 4))) & 255) + params.values.y; }
  return bitcast<f32>(stored[at]);
}

@compute @workgroup_size(THREADS)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let row = params.rows.start + id.x;
  if (row >= params.rows.end) { return; }
  // The span of columns counts the axes.
  let dimensions = params.columns.count;
  var gauge = 0f;
  for (var quad = 0u; quad < params.quads; quad++) {
    let axes = 4 * quad + vec4u(0, 1, 2, 3);
    let at = row * dimensions + min(axes, vec4u(dimensions - 1));
    let numbers = vec4f(numberAt(at.x), numberAt(at.y), numberAt(at.z), numberAt(at.w));
    let scaled = select(vec4f(), numbers * params.values.x, axes < vec4u(dimensions));
    let to = 4 * (row * params.quads + quad);
    chunk[to] = scaled.x;
    chunk[to + 1] = scaled.y;
    chunk[to + 2] = scaled.z;
    chunk[to + 3] = scaled.w;
    gauge += gaugeOf(scaled);
  }
  chunk[4 * params.rows.norms + row] = lengthOf(gauge);
}
