// Adds each row to its centre's totals by its Weiszfeld weight. A thread takes one word of a row.

@group(0) @binding(3) var<storage> codes: array<u32>;
@group(0) @binding(4) var<storage> states: array<Row>;
@group(0) @binding(5) var<storage> centres: array<u32>;
@group(0) @binding(6) var<storage, read_write> totals: array<atomic<u32>>;

@compute @workgroup_size(THREADS)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let words = wordsInRow();
  let row = params.rows.start + id.x / words;
  let word = id.x % words;
  if (row >= params.rows.end) { return; }
  let state = states[row];
  if (state.weight == 0) { return; }
  let first = state.label * totalsInCentre();
  let gaps = fractionsOf(codes[row * words + word]) - fractionsOf(centres[state.label * words + word]);
  let weiszfeldWeight = UNIT * state.weight / max(state.distance, params.settings.leastDistance);
  var weiszfeldWeights = vec2f(weiszfeldWeight);
  // Under the 1-norm each axis has a median of its own.
  if (L1) {
    weiszfeldWeights = UNIT * state.weight / max(abs(gaps), vec2f(params.settings.leastGap));
    add(first + 2 * (words + word), weiszfeldWeights.x * params.settings.usualDistance);
    add(first + 2 * (words + word) + 1, weiszfeldWeights.y * params.settings.usualDistance);
  }
  add(first + 2 * word, weiszfeldWeights.x * gaps.x);
  add(first + 2 * word + 1, weiszfeldWeights.y * gaps.y);
  if (word == 0) { add(first + totalsInCentre() - 1, weiszfeldWeight * params.settings.usualDistance); }
}
