// Gives each row the best centre on its label's list, which NONE may pad. Eight threads share a row's list.

// The mode in which only the probes and the lost rows choose, among all centres.
const ANYWHERE = 1u;
const SHARERS = 8u;

// An offer is a distance less its discount.
struct Choice {
  place: u32,
  offer: f32,
  distance: f32,
  secondOffer: f32,
}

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

fn better(a: Choice, b: Choice) -> Choice {
  let secondOffer = min(min(a.secondOffer, b.secondOffer), max(a.offer, b.offer));
  if (b.offer < a.offer || (b.offer == a.offer && b.place < a.place)) {
    return Choice(b.place, b.offer, b.distance, secondOffer);
  }
  return Choice(a.place, a.offer, a.distance, secondOffer);
}

// Hartigan's rule, as in assembly/dense/assign.ts. The first of a list is the row's own centre.
fn choiceOf(place: u32, centre: u32, gauge: f32, weight: f32) -> Choice {
  let distance = lengthOf(gauge);
  var discount = 0f;
  if (params.settings.mostDiscount > 0 && centre >= u32(params.settings.fixedCount)) {
    discount = min(1, weight) * min(params.settings.mostDiscount, 0.5 / max(stiffness[centre], 0x1p-60f));
  }
  return Choice(place, distance + select(-discount, discount, place == 0), distance, FAR);
}

fn choose(row: u32, state: Row, firstPlace: u32) -> Choice {
  var best = Choice(NONE, FAR, FAR, FAR);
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
    best = better(best, choiceOf(place, first, gauges.x, state.weight));
    if (listedSecond != NONE) { best = better(best, choiceOf(place + SHARERS, second, gauges.y, state.weight)); }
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
