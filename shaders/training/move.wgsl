// Moves a centre as its totals say, rounds it to the grid, and clears them. A workgroup takes one centre.

@group(0) @binding(3) var<storage, read_write> positions: array<vec2f>;
@group(0) @binding(4) var<storage, read_write> centres: array<u32>;
@group(0) @binding(5) var<storage, read_write> sums: array<vec2u>;
@group(0) @binding(6) var<storage, read_write> stiffness: array<f32>;
// The middle of the sphere, if the centres lie on one.
@group(0) @binding(7) var<storage> middle: array<vec2f>;

var<workgroup> squares: array<f32, THREADS>;

fn takePair(total: u32) -> vec2f {
  let pair = vec2f(fromFixed(sums[total]), fromFixed(sums[total + 1]));
  sums[total] = vec2u();
  sums[total + 1] = vec2u();
  return pair;
}

fn sumOverThreads(thread: u32, term: f32) -> f32 {
  squares[thread] = term;
  for (var width = THREADS / 2; width > 0; width /= 2) {
    workgroupBarrier();
    if (thread < width) { squares[thread] += squares[thread + width]; }
  }
  workgroupBarrier();
  return squares[0];
}

@compute @workgroup_size(THREADS)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
  let settings = params.settings;
  let centre = params.rows.start + group.x;
  let words = wordsInRow();
  let first = centre * totalsInCentre();
  let last = first + totalsInCentre() - 1;
  let weiszfeldWeight = fromFixed(sums[last]) / settings.usualDistance;
  let held = max(settings.inertia, settings.memory * stiffness[centre]);
  let moves = weiszfeldWeight > 0 && centre >= u32(settings.fixedCount);
  storageBarrier();

  var square = 0f;
  for (var word = thread; word < words; word += THREADS) {
    let at = centre * words + word;
    let offsets = takePair(first + 2 * word);
    var weiszfeldWeights = vec2f(weiszfeldWeight);
    if (L1) { weiszfeldWeights = takePair(first + 2 * (words + word)) / settings.usualDistance; }
    if (!moves) { continue; }
    let mean = fractionsOf(centres[at]) + offsets / max(weiszfeldWeights, vec2f(0x1p-60f));
    positions[at] += weiszfeldWeight / (weiszfeldWeight + held) * (mean - positions[at]);
    square += dot(positions[at] - middle[word], positions[at] - middle[word]);
  }
  var stretch = 1f;
  if (settings.sphereRadius > 0) {
    let radius = sqrt(sumOverThreads(thread, square));
    if (moves && radius > 0) { stretch = settings.sphereRadius / radius; }
  }
  for (var word = thread; word < words; word += THREADS) {
    let at = centre * words + word;
    if (stretch != 1) { positions[at] += (stretch - 1) * (positions[at] - middle[word]); }
    centres[at] = pack2x16snorm(positions[at]);
  }
  if (thread == 0) {
    sums[last] = vec2u();
    // On a sphere the terms that cancel out do not hold the centre.
    stiffness[centre] = (weiszfeldWeight + held) / stretch;
  }
}
