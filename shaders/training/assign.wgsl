// Gives each row the best centre on its label's list, which NONE may pad. Eight threads share a row's list.

// The mode in which only the probes and the lost rows choose, among all centres.
const ANYWHERE = 1u;
const SHARERS = 8u;

@group(0) @binding(3) var<storage> codes: array<vec4u>;
@group(0) @binding(4) var<storage, read_write> states: array<Row>;
@group(0) @binding(5) var<storage> centres: array<vec4u>;
@group(0) @binding(6) var<storage> lists: array<u32>;
@group(0) @binding(7) var<storage> stiffness: array<f32>;

var<workgroup> choices: array<Choice, THREADS>;

fn centreAt(label: u32, place: u32) -> u32 {
  let listLength = u32(params.settings.listLength);
  if (place >= listLength) { return NONE; }
  if (params.mode == ANYWHERE) { return place; }
  return lists[label * listLength + place];
}

fn choose(row: u32, state: Row, firstPlace: u32) -> Choice {
  var best = NO_CHOICE;
  // Two centres at a time share the loads of the row.
  for (var place = firstPlace; centreAt(state.label, place) != NONE; place += 2 * SHARERS) {
    let first = centreAt(state.label, place);
    let listedSecond = centreAt(state.label, place + SHARERS);
    let second = select(listedSecond, first, listedSecond == NONE);
    var gauges = vec2f();
    for (var block = 0u; block < params.quads; block++) {
      let own = blockOf(codes[row * params.quads + block]);
      gauges += vec2f(
        gaugeOfBlocks(own, centres[first * params.quads + block]),
        gaugeOfBlocks(own, centres[second * params.quads + block]));
    }
    best = better(best, choiceOf(place, first, gauges.x, state));
    if (listedSecond != NONE) { best = better(best, choiceOf(place + SHARERS, second, gauges.y, state)); }
  }
  return best;
}

@compute @workgroup_size(THREADS)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(local_invocation_index) thread: u32) {
  let row = params.rows.start + id.x / SHARERS;
  let state = states[min(row, params.rows.end - 1)];
  let isProbe = row - params.rows.first < u32(params.settings.probes);
  let isLost = state.distance > params.settings.lostFrom && state.weight > 0;
  let chooses = row < params.rows.end && (params.mode != ANYWHERE || isProbe || isLost);
  if (chooses) { choices[thread] = choose(row, state, thread % SHARERS); }
  workgroupBarrier();
  storageBarrier();
  if (!chooses || thread % SHARERS != 0) { return; }
  var best = choices[thread];
  for (var other = 1u; other < SHARERS; other++) { best = better(best, choices[thread + other]); }
  states[row] = Row(centreAt(state.label, best.place), state.weight, best.distance, best.secondOffer);
}
