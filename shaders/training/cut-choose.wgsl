// Keeps the trials' proposals, and cuts the piece whose proposal saves most. `mode` is the number of the new piece.
// A thread takes one cluster.

@group(0) @binding(3) var<storage> codes: array<vec4u>;
@group(0) @binding(4) var<storage> halves: array<vec4u>;
@group(0) @binding(5) var<storage> outliers: array<u32>;
@group(0) @binding(6) var<storage> savings: array<vec2u>;
@group(0) @binding(7) var<storage, read_write> cuts: array<Cut>;
@group(0) @binding(8) var<storage, read_write> pieces: array<Piece>;
// By slot: the pieces' centres, then the staying halves of their proposals, then the leaving ones.
@group(0) @binding(9) var<storage, read_write> store: array<vec4u>;

fn proposalAt(slot: u32, side: u32) -> u32 {
  return (slot + (1 + side) * u32(params.settings.pieces) * params.columns.count) * params.quads;
}

fn keepProposal(trial: u32, slot: u32) {
  let blocks = params.quads;
  let byHalves = fromFixed(savings[3 * trial]);
  let byOutlier = fromFixed(savings[3 * trial + 1]);
  let standsOut = fromFixed(savings[3 * trial + 2]) > 0;
  let atOutlier = standsOut && byOutlier > max(0, params.settings.outlierFactor * byHalves);
  pieces[slot].offered = select(byHalves, byOutlier, atOutlier);
  pieces[slot].atOutlier = u32(atOutlier);
  for (var block = 0u; block < blocks; block++) {
    var staying = halves[2 * trial * blocks + block];
    var leaving = halves[(2 * trial + 1) * blocks + block];
    if (atOutlier) {
      staying = store[slot * blocks + block];
      leaving = codes[~outliers[trial] * blocks + block];
    }
    store[proposalAt(slot, STAYING) + block] = staying;
    store[proposalAt(slot, LEAVING) + block] = leaving;
  }
}

@compute @workgroup_size(THREADS)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let cluster = params.rows.start + id.x;
  if (cluster >= params.rows.end) { return; }
  for (var turn = 0u; turn < trialsInCluster(); turn++) {
    let piece = freshPiece(cuts[cluster], turn);
    if (piece != NONE) { keepProposal(cluster * trialsInCluster() + turn, slotOf(cluster, piece)); }
  }
  let child = params.mode;
  var parent = NONE;
  var gain = 0f;
  for (var piece = 0u; piece < child; piece++) {
    let offered = pieces[slotOf(cluster, piece)].offered;
    parent = select(parent, piece, offered > gain);
    gain = max(gain, offered);
  }
  cuts[cluster] = Cut(parent, select(child, 0, parent == NONE));
  if (parent == NONE) { return; }
  pieces[slotOf(cluster, child)] = Piece(parent, gain, 0, 0);
  let slot = slotOf(cluster, parent);
  for (var block = 0u; block < params.quads; block++) {
    store[slot * params.quads + block] = store[proposalAt(slot, STAYING) + block];
    store[slotOf(cluster, child) * params.quads + block] = store[proposalAt(slot, LEAVING) + block];
  }
}
