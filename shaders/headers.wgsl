// Fills the clusters' headers in two rounds: first the anchors, then the bounds on what the other members add.

const FIND_ANCHORS = 0u;

// The floor keeps the factor in sum.wgsl finite.
fn exponentOf(term: f32) -> u32 {
  return max(40, bitcast<u32>(term) >> 23);
}

fn raiseBounds(column: u32, terms: vec3f) {
  raise(column, COST, exponentOf(terms.x));
  raise(column, WEISZFELD_WEIGHT, exponentOf(terms.y));
  raise(column, OFFSET, exponentOf(terms.z));
}

@compute @workgroup_size(THREADS)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let start = params.rows.start + id.x * RUN;
  var current = NONE;
  var largest = vec3f();
  for (var row = start; row < min(start + RUN, params.rows.end); row++) {
    let member = members[row];
    let column = columnOf(member.label);
    if (column >= params.columns.count) { continue; }
    if (params.mode == FIND_ANCHORS) {
      if (strengthOf(member) == header(column, STRONGEST)) { raise(column, ANCHOR, ~(params.rows.first + row)); }
      continue;
    }
    if (column != current) {
      raiseBounds(current, largest);
      current = column;
      largest = vec3f();
    }
    let weiszfeldWeight = select(member.weiszfeldWeight, 0, isAnchor(row, column));
    largest = max(largest, vec3f(member.cost, weiszfeldWeight, weiszfeldWeight * max(member.length, 0x1p-54f)));
  }
  raiseBounds(current, largest);
}
