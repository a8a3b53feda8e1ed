// Gives each row the best of all centres. A workgroup takes one tile of rows through them, as nearest-tiled.wgsl does.

@group(0) @binding(3) var<storage> codes: array<vec2u>;
@group(0) @binding(4) var<storage, read_write> states: array<Row>;
@group(0) @binding(5) var<storage> centres: array<vec2u>;
@group(0) @binding(6) var<storage> stiffness: array<f32>;

var<workgroup> choices: array<Choice, TILE>;

fn tileQuads() -> u32 {
  return 2 * params.quads;
}

fn quadOf(code: vec2u) -> Quad {
  return Quad(vec4f(fractionsOf(code.x), fractionsOf(code.y)), vec4f());
}

fn tileRowQuad(row: u32, quad: u32) -> Quad {
  return quadOf(codes[row * tileQuads() + quad]);
}

fn tileColumnQuad(centre: u32, quad: u32) -> Quad {
  return quadOf(centres[centre * tileQuads() + quad]);
}

// `gauges` are those of one row to four centres.
fn bestOfFour(first: u32, gauges: vec4f, state: Row) -> Choice {
  var best = NO_CHOICE;
  let end = params.columns.count;
  if (first < end) { best = choiceOf(first, first, gauges.x, state); }
  if (first + 1 < end) { best = better(best, choiceOf(first + 1, first + 1, gauges.y, state)); }
  if (first + 2 < end) { best = better(best, choiceOf(first + 2, first + 2, gauges.z, state)); }
  if (first + 3 < end) { best = better(best, choiceOf(first + 3, first + 3, gauges.w, state)); }
  return best;
}

@compute @workgroup_size(THREADS)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
  let firstRow = params.rows.start + group.x * TILE;
  let own = min(firstRow + ownRows(thread), vec4u(params.rows.end - 1));
  var bests = array(NO_CHOICE, NO_CHOICE, NO_CHOICE, NO_CHOICE);
  let row = fetchedBy(thread, firstRow, params.rows.end);
  for (var first = 0u; first < params.columns.count; first += TILE) {
    let sums = sumTile(thread, row, fetchedBy(thread, first, params.columns.count));
    let left = transpose(sums.left);
    let right = transpose(sums.right);
    let centre = first + firstOwnColumn(thread);
    for (var lane = 0; lane < 4; lane++) {
      let state = states[own[lane]];
      bests[lane] = better(bests[lane], better(bestOfFour(centre, left[lane], state), bestOfFour(centre + 4, right[lane], state)));
    }
  }

  // The threads that share a row take turns.
  for (var turn = 0u; turn < THREADS / ROW_STEP; turn++) {
    for (var lane = 0; lane < 4 && thread / ROW_STEP == turn; lane++) {
      let slot = ownRows(thread)[lane];
      if (turn > 0) { bests[lane] = better(choices[slot], bests[lane]); }
      choices[slot] = bests[lane];
    }
    workgroupBarrier();
  }
  storageBarrier();
  if (thread >= TILE || firstRow + thread >= params.rows.end) { return; }
  let best = choices[thread];
  states[firstRow + thread] = Row(best.place, states[firstRow + thread].weight, best.distance, best.secondOffer);
}
