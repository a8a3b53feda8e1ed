// Copies chosen rows into a new chunk, which the span of columns describes. A thread moves one quad.

@group(0) @binding(3) var<storage> chosen: array<u32>;
@group(0) @binding(4) var<storage, read_write> gathered: array<vec4f>;

@compute @workgroup_size(THREADS)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let at = params.columns.start * params.quads + id.x;
  if (at >= params.columns.end * params.quads) { return; }
  let row = chosen[at / params.quads] - params.rows.first;
  if (row >= params.rows.count) { return; }
  let quad = rowQuad(row, at % params.quads, true);
  gathered[at] = quad.high;
  if (params.columns.lows != 0) { gathered[params.columns.lows + at] = quad.low; }
}
