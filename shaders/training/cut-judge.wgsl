// Sums for each trial what its halves save, what a facility at its outlier would, and a measure that is above 0 if the
// outlier pays over `outlierFactor` times the mean.

@group(0) @binding(8) var<storage> outliers: array<u32>;
@group(0) @binding(9) var<storage, read_write> totals: array<atomic<u32>>;

@compute @workgroup_size(THREADS)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let row = params.rows.start + id.x;
  if (row >= params.rows.end) { return; }
  let member = members[row];
  let state = states[row];
  if (member.trial == NONE || census[member.trial].count + u32(isFixed(state.label, member.piece)) < 2) { return; }
  let outlier = ~outliers[member.trial];
  let distances = distancesOf(row, member.trial, outlier);
  let after = min(distances.x, distances.y);
  members[row] = Member(member.piece, member.trial, member.distance, u32(distances.y < distances.x), after, distances.z);
  let perLength = UNIT * state.weight / params.settings.usualDistance;
  add(3 * member.trial, perLength * (member.distance - after));
  let count = f32(census[member.trial].count);
  // The outlier's term is capped, so that the total cannot overflow.
  let factor = select(0, count, row == outlier) - select(0, params.settings.outlierFactor, count > 1);
  add(3 * member.trial + 2, min(0x1p61f, factor * perLength * member.distance));
  // In a sample, the outlier stands for others that are not at its place.
  if (row == outlier && params.settings.hasAllPoints == 0) { return; }
  add(3 * member.trial + 1, perLength * max(0, member.distance - distances.z));
}
