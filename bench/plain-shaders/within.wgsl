// Covers only.

@group(0) @binding(3) var<storage, read_write> found: array<atomic<u32>>;

@compute @workgroup_size(ROWS_PER_GROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let row = params.rows.start + id.x;
  if (row >= params.rows.end || id.y > 0) { return; }
  for (var column = params.columns.start; column < params.columns.end; column++) {
    let gauge = plainGauge(row, column);
    if (gauge <= params.values.y) {
      atomicMax(&found[row], ~(2 * (params.columns.first + column) + u32(gauge > params.values.x)));
      return;
    }
  }
}
