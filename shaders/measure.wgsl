// Recomputes the first `mode` gauges of each ranking from high and low parts, so that short distances keep their
// digits.

@group(0) @binding(3) var<storage, read_write> rankings: array<Ranking>;

@compute @workgroup_size(THREADS)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let row = params.rows.start + id.x;
  if (row >= params.rows.end) { return; }
  for (var rank = 0u; rank < params.mode; rank++) {
    let column = columnOf(rankings[row].labels[rank]);
    if (column >= params.columns.count) { continue; }
    var gauge = 0f;
    for (var quad = 0u; quad < params.quads; quad++) { gauge += gaugeOf(minus(rowQuad(row, quad, true), columnQuad(column, quad, true))); }
    rankings[row].gauges[rank] = gauge;
  }
}
