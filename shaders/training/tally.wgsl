// Sums by label: the rows' weight, what they pay, and what they would pay more at their second choice.

@group(0) @binding(3) var<storage> states: array<Row>;
@group(0) @binding(4) var<storage, read_write> totals: array<atomic<u32>>;

@compute @workgroup_size(THREADS)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let row = params.rows.start + id.x;
  if (row >= params.rows.end) { return; }
  let state = states[row];
  let perLength = UNIT * state.weight / params.settings.usualDistance;
  add(3 * state.label, UNIT * state.weight);
  add(3 * state.label + 1, perLength * state.distance);
  if (state.second < FAR) { add(3 * state.label + 2, perLength * (state.second - state.distance)); }
}
