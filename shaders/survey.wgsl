// Fills the clusters' headers in two rounds: first the anchors, then the bounds on what the other members add.

const FIND_ANCHORS = 0u;

// The floor keeps the factor in sum.wgsl finite.
fn exponentOf(term: f32) -> u32 {
  return max(40, bitcast<u32>(term) >> 23);
}

@compute @workgroup_size(THREADS)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let row = params.rows.start + id.x;
  if (row >= params.rows.end) { return; }
  let member = members[row];
  let column = columnOf(member.label);
  if (column >= params.columns.count) { return; }
  if (params.mode == FIND_ANCHORS) {
    if (strengthOf(member) == header(column, STRONGEST)) { raise(column, ANCHOR, ~(params.rows.first + row)); }
    return;
  }
  let pull = select(member.pull, 0, isAnchor(row, column));
  raise(column, COST, exponentOf(member.cost));
  raise(column, PULL, exponentOf(pull));
  raise(column, OFFSET, exponentOf(pull * max(member.length, 0x1p-54f)));
}
