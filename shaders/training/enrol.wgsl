// Rounds the sample's points that lie in one chunk to the grid. The one column is the grid's origin, and `values.x`
// scales to its fractions. The span of columns is that of the sample's rows. A row beyond the grid loses its weight.

// GRID_REACH, as a fraction.
const REACH = 23000f / 32767f;

// A point, its weight, and its first label.
struct Entry {
  point: u32,
  weight: f32,
  label: u32,
}

@group(0) @binding(3) var<storage> entries: array<Entry>;
@group(0) @binding(4) var<storage, read_write> codes: array<vec2u>;
@group(0) @binding(5) var<storage, read_write> states: array<Row>;
// The weight that is lost.
@group(0) @binding(6) var<storage, read_write> totals: array<atomic<u32>>;

fn fractionsAt(row: u32, quad: u32) -> vec4f {
  if (quad >= params.quads) { return vec4f(); }
  return minus(rowQuad(row, quad, true), columnQuad(0, quad, true)) * params.values.x;
}

@compute @workgroup_size(THREADS)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let place = params.columns.start + id.x;
  if (place >= params.columns.end) { return; }
  let entry = entries[place];
  let row = entry.point - params.rows.first;
  if (row >= params.rows.count) { return; }
  // Here `quads` counts the chunk's quads of float32.
  let quads = params.quads + params.quads % 2;
  var size = 0f;
  for (var quad = 0u; quad < quads; quad++) {
    let fractions = clamp(fractionsAt(row, quad), vec4f(-1), vec4f(1));
    let sizes = abs(fractions);
    size = select(size + dot(sizes, sizes), max(size, max(max(sizes.x, sizes.y), max(sizes.z, sizes.w))), L1);
    codes[place * quads + quad] = vec2u(pack2x16snorm(fractions.xy), pack2x16snorm(fractions.zw));
  }
  let isWithin = lengthOf(size) <= REACH;
  states[place] = Row(entry.label, select(0f, entry.weight, isWithin), 0, 0);
  if (!isWithin) { add(0, entry.weight * UNIT); }
}
