// Lists each centre's nearest centres, itself first. A workgroup takes one centre, and each thread keeps the best four
// that it sees. So a long list may lack the few that were a thread's fifth, and have the next in their place.

@group(0) @binding(3) var<storage> centres: array<vec4u>;
@group(0) @binding(4) var<storage, read_write> lists: array<u32>;

var<workgroup> keptGauges: array<vec4f, THREADS>;

@compute @workgroup_size(THREADS)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
  let own = params.rows.start + group.x;
  var labels = vec4u(NONE);
  var gauges = vec4f(FAR);
  for (var other = thread; other < params.columns.count; other += THREADS) {
    var gauge = select(0f, -1f, other == own);
    for (var block = 0u; block < params.quads; block++) {
      gauge += gaugeOfBlocks(blockOf(centres[own * params.quads + block]), centres[other * params.quads + block]);
    }
    let beats = vec4f(gauge) < gauges;
    let beatsBefore = vec4<bool>(false, beats.xyz);
    labels = select(labels, select(vec4u(other), labels.xxyz, beatsBefore), beats);
    gauges = select(gauges, select(vec4f(gauge), gauges.xxyz, beatsBefore), beats);
  }
  keptGauges[thread] = gauges;
  workgroupBarrier();

  // A place in the list is the number of entries before it. Ties go to the lower thread.
  let listLength = u32(params.settings.listLength);
  for (var lane = 0u; lane < 4; lane++) {
    if (labels[lane] == NONE) { break; }
    let gauge = vec4f(gauges[lane]);
    var place = lane;
    for (var other = 0u; other < min(THREADS, params.columns.count) && place < listLength; other++) {
      let isBefore = select(keptGauges[other] < gauge, keptGauges[other] <= gauge, vec4<bool>(other < thread));
      place += dot(vec4u(isBefore), vec4u(u32(other != thread)));
    }
    if (place < listLength) { lists[own * listLength + place] = labels[lane]; }
  }
}
