// Gives the rows that train a trial to its nearer half, as `pupils` for weiszfeld.wgsl.
// It also finds the trial's outlier.

@group(0) @binding(8) var<storage, read_write> pupils: array<Row>;
@group(0) @binding(9) var<storage, read_write> outliers: array<atomic<u32>>;

@compute @workgroup_size(THREADS)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let row = params.rows.start + id.x;
  if (row >= params.rows.end) { return; }
  pupils[row] = Row();
  let member = members[row];
  if (member.trial == NONE) { return; }
  let state = states[row];
  let rowsOfTrial = census[member.trial];
  if (bitcast<u32>(state.weight * member.distance) == rowsOfTrial.mostPaid) {
    atomicMax(&outliers[member.trial], ~row);
  }
  // Rows are in random order, so about as many as are wanted lie in this first share of the batch.
  let share = f32(row - params.rows.first) / f32(params.rows.count);
  if (share * f32(rowsOfTrial.count) >= params.settings.trainingRows) { return; }
  let distances = distancesOf(row, member.trial, NONE);
  let side = u32(distances.y < distances.x);
  if (side == STAYING && isFixed(state.label, member.piece)) { return; }
  pupils[row] = Row(2 * member.trial + side, state.weight, min(distances.x, distances.y), 0);
}
