// Carries out the last cut for each row, and counts the rows of the fresh pieces.
// It leaves in `pupils` a row whose label is its piece's slot, for tally.wgsl.

const FIRST_ROUND = 1u;

@group(0) @binding(3) var<storage> states: array<Row>;
@group(0) @binding(4) var<storage, read_write> members: array<Member>;
@group(0) @binding(5) var<storage, read_write> pupils: array<Row>;
@group(0) @binding(6) var<storage> cuts: array<Cut>;
@group(0) @binding(7) var<storage> pieces: array<Piece>;
@group(0) @binding(8) var<storage, read_write> census: array<atomic<u32>>;

@compute @workgroup_size(THREADS)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let row = params.rows.start + id.x;
  if (row >= params.rows.end) { return; }
  let state = states[row];
  let cut = cuts[state.label];
  var member = members[row];
  if (params.mode == FIRST_ROUND) {
    member = Member(0, NONE, state.distance, STAYING, 0, 0);
  } else if (member.piece == cut.parent) {
    if (pieces[slotOf(state.label, cut.parent)].atOutlier != 0) {
      member.side = u32(member.toOutlier < member.distance);
      member.after = min(member.toOutlier, member.distance);
    }
    member.distance = member.after;
    member.piece = select(cut.parent, cut.child, member.side == LEAVING);
  }
  member.trial = NONE;
  for (var turn = 0u; turn < trialsInCluster(); turn++) {
    if (member.piece == freshPiece(cut, turn)) { member.trial = state.label * trialsInCluster() + turn; }
  }
  members[row] = member;
  pupils[row] = Row(slotOf(state.label, member.piece), state.weight, 0, 0);
  if (member.trial == NONE) { return; }
  atomicAdd(&census[3 * member.trial], 1u);
  atomicMax(&census[3 * member.trial + 1], ~row);
  atomicMax(&census[3 * member.trial + 2], bitcast<u32>(state.weight * member.distance));
}
