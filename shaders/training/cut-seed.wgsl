// Starts the two halves of each trial near its piece's centre. A workgroup takes one trial.

// They start this share of the way to the piece's first row, and as far the other way.
const NUDGE = 0.05f;

@group(0) @binding(3) var<storage> codes: array<u32>;
@group(0) @binding(4) var<storage> cuts: array<Cut>;
@group(0) @binding(5) var<storage> census: array<Census>;
// The pieces' centres come first.
@group(0) @binding(6) var<storage> store: array<u32>;
@group(0) @binding(7) var<storage, read_write> positions: array<vec2f>;
@group(0) @binding(8) var<storage, read_write> halves: array<u32>;

@compute @workgroup_size(THREADS)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
  let trial = params.rows.start + group.x;
  if (census[trial].count == 0) { return; }
  let cluster = trial / trialsInCluster();
  let piece = freshPiece(cuts[cluster], trial % trialsInCluster());
  let words = wordsInRow();
  for (var word = thread; word < words; word += THREADS) {
    let centre = fractionsOf(store[slotOf(cluster, piece) * words + word]);
    let nudge = NUDGE * (fractionsOf(codes[~census[trial].first * words + word]) - centre);
    let staying = select(centre - nudge, centre, vec2<bool>(isFixed(cluster, piece)));
    let at = 2 * trial * words + word;
    positions[at] = staying;
    halves[at] = pack2x16snorm(staying);
    positions[at + words] = centre + nudge;
    halves[at + words] = pack2x16snorm(centre + nudge);
  }
}
