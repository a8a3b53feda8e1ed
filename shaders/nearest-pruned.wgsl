// The nearest two in up to four dimensions. A workgroup's rows are neighbours:
// they lie within some radius r of the middle one.
// If that has two columns within s, no column further from it than s + 2r matters to any of them.

// The most columns in a span.
const SHORTLIST = 2048u;

// The bits of floats that are not negative order as the floats do.
// Minima are kept inverted, as this memory starts at 0.
var<workgroup> radius: atomic<u32>;
var<workgroup> nearestByParity: array<atomic<u32>, 2>;
var<workgroup> listed: atomic<u32>;
// One thread copies the atomics for all: on Direct3D and OpenGL ES, even to load one is to write it.
var<workgroup> reach: f32;
var<workgroup> count: u32;
var<workgroup> shortlist: array<u32, SHORTLIST>;

fn gaugeTo(point: Quad, column: u32) -> f32 {
  return gaugeOf(minus(point, columnQuad(column, 0, true)));
}

@compute @workgroup_size(THREADS)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
  let firstRow = params.rows.start + group.x * THREADS;
  let row = min(firstRow + thread, params.rows.end - 1);
  let middleRow = min(firstRow + THREADS / 2, params.rows.end - 1);
  let point = rowQuad(row, 0, true);
  let middle = rowQuad(middleRow, 0, true);

  var least = rankingSoFar(middleRow).gauges.y;
  for (var column = params.columns.start + thread; column < params.columns.end; column += THREADS) { least = min(least, gaugeTo(middle, column)); }
  atomicMax(&nearestByParity[thread % 2], ~bitcast<u32>(least));
  atomicMax(&radius, bitcast<u32>(gaugeOf(minus(point, middle))));
  workgroupBarrier();

  if (thread == 0) {
    let second = bitcast<f32>(~min(atomicOr(&nearestByParity[0], 0u), atomicOr(&nearestByParity[1], 0u)));
    reach = 1.0001 * (lengthOf(second) + 2 * lengthOf(bitcast<f32>(atomicOr(&radius, 0u))));
  }
  workgroupBarrier();
  for (var column = params.columns.start + thread; column < params.columns.end; column += THREADS) {
    if (lengthOf(gaugeTo(middle, column)) <= reach) { shortlist[atomicAdd(&listed, 1)] = column; }
  }
  workgroupBarrier();
  if (thread == 0) { count = atomicOr(&listed, 0u); }
  workgroupBarrier();
  storageBarrier();

  var ranking = rankingSoFar(row);
  for (var i = 0u; i < count; i++) { ranking = offer(ranking, params.columns.first + shortlist[i], gaugeTo(point, shortlist[i])); }
  if (firstRow + thread < params.rows.end) { record(row, ranking); }
}
