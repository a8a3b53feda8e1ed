// What the two kernels that measure a row against its trial's halves share.

@group(0) @binding(3) var<storage> codes: array<vec4u>;
@group(0) @binding(4) var<storage> states: array<Row>;
@group(0) @binding(5) var<storage, read_write> members: array<Member>;
@group(0) @binding(6) var<storage> halves: array<vec4u>;
@group(0) @binding(7) var<storage> census: array<Census>;

// To the staying half, the leaving one, and the row `other`.
fn distancesOf(row: u32, trial: u32, other: u32) -> vec3f {
  let blocks = params.quads;
  var gauges = vec3f();
  for (var block = 0u; block < blocks; block++) {
    let own = blockOf(codes[row * blocks + block]);
    gauges.x += gaugeOfBlocks(own, halves[2 * trial * blocks + block]);
    gauges.y += gaugeOfBlocks(own, halves[(2 * trial + 1) * blocks + block]);
    if (other != NONE) { gauges.z += gaugeOfBlocks(own, codes[other * blocks + block]); }
  }
  return vec3f(lengthOf(gauges.x), lengthOf(gauges.y), lengthOf(gauges.z));
}
