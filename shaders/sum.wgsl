// Per-cluster sums in 64-bit fixed point, scaled so that a cluster's largest term is just under 2^35.
// A thread walks one quad down a run of rows and adds in registers while the label lasts, which in spatial order is
// long.
// Each cluster has one quad more than its offsets need, for its cost and its Weiszfeld weight.

@group(0) @binding(6) var<storage, read_write> totals: array<atomic<u32>>;

fn factorOf(column: u32, field: u32) -> f32 {
  return bitcast<f32>((288 - header(column, field)) << 23);
}

fn flush(column: u32, quad: u32, sum: vec4f) {
  if (column >= params.columns.count) { return; }
  var factors = vec4f(factorOf(column, select(OFFSET, COST, quad == params.quads)));
  if (quad == params.quads) { factors.y = factorOf(column, WEISZFELD_WEIGHT); }
  let scaled = sum * factors;
  let total = 4 * (column * (params.quads + 1) + quad);
  add(total, scaled.x);
  add(total + 1, scaled.y);
  add(total + 2, scaled.z);
  add(total + 3, scaled.w);
}

@compute @workgroup_size(THREADS)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let quad = id.x % (params.quads + 1);
  let start = params.rows.start + id.x / (params.quads + 1) * RUN;
  var current = NONE;
  var sum = vec4f();
  for (var row = start; row < min(start + RUN, params.rows.end); row++) {
    let member = members[row];
    let column = columnOf(member.label);
    if (column >= params.columns.count) { continue; }
    if (column != current) {
      flush(current, quad, sum);
      current = column;
      sum = vec4f();
    }
    let weiszfeldWeight = select(member.weiszfeldWeight, 0, isAnchor(row, column));
    if (quad == params.quads) {
      sum += vec4f(member.cost, weiszfeldWeight, 0, 0);
    } else {
      sum += weiszfeldWeight * minus(rowQuad(row, quad, true), columnQuad(column, quad, true));
    }
  }
  flush(current, quad, sum);
}
