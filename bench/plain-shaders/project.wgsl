@group(0) @binding(3) var<storage> origin: array<vec4f>;
@group(0) @binding(4) var<storage, read_write> images: array<f32>;

@compute @workgroup_size(ROWS_PER_GROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let row = params.rows.start + id.x;
  let width = params.columns.end - params.columns.start;
  if (row >= params.rows.end) { return; }
  for (var column = 64 * id.y; column < min(width, 64 * id.y + 64); column++) {
    var sum = 0f;
    for (var quad = 0u; quad < params.quads; quad++) {
      sum += dot(rows[row * params.quads + quad] - origin[quad], columns[(params.columns.start + column) * params.quads + quad]);
    }
    images[id.x * ((width + 3) / 4 * 4) + column] = sum;
  }
}
