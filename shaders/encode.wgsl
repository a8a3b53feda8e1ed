// Rounds each vector, less an origin, to signed bytes on a scale of its own. See codes.wgsl.

// High parts, then low parts.
@group(0) @binding(3) var<storage> origin: array<vec4f>;
@group(0) @binding(4) var<storage, read_write> codes: array<u32>;
@group(0) @binding(5) var<storage, read_write> scales: array<Scale>;

// With codes no longer than 2^12, every partial sum of a dot product is a whole number that float32 holds.
const LONGEST_CODE = 3900f;

fn centred(row: u32, quad: u32) -> vec4f {
  return minus(rowQuad(row, quad, true), Quad(origin[quad], origin[params.quads + quad]));
}

@compute @workgroup_size(THREADS)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let row = params.rows.start + id.x;
  if (row >= params.rows.end) { return; }
  var largest = vec4f();
  var gauge = 0f;
  for (var quad = 0u; quad < params.quads; quad++) {
    let value = centred(row, quad);
    largest = max(largest, abs(value));
    gauge += dot(value, value);
  }
  let peak = max(max(largest.x, largest.y), max(largest.z, largest.w));
  let unit = max(0x1p-60f, max(peak / 127, sqrt(gauge) / LONGEST_CODE));
  var error = 0f;
  for (var quad = 0u; quad < 4 * blocksInCode(); quad++) {
    var code = vec4f();
    if (quad < params.quads) {
      let value = centred(row, quad) / unit;
      code = round(value);
      error += dot(value - code, value - code);
    }
    codes[4 * blocksInCode() * row + quad] = pack4x8snorm(code / 127);
  }
  scales[row] = Scale(unit, sqrt(gauge), 1.01 * sqrt(error) * unit);
}
