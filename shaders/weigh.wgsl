// Gives each row its cost and Weiszfeld weight.
// `values.x` is 1 / the sphere's diameter where costs are arcs, and otherwise 0.

// The mode in which weights are Weiszfeld weights already.
const MEANS = 1u;

@group(0) @binding(6) var<storage> rankings: array<Ranking>;
@group(0) @binding(7) var<storage> weights: array<f32>;

// asin(x) / x up to x = 0.5, by its Taylor series: the built-in asin need not have five digits.
fn arcOverSine(x: f32) -> f32 {
  var sum = 1f;
  for (var odd = 17f; odd > 0; odd -= 2) { sum = 1 + sum * x * x * odd * odd / ((odd + 1) * (odd + 2)); }
  return sum;
}

fn arcOverChord(sine: f32) -> f32 {
  if (sine <= 0.5) { return arcOverSine(sine); }
  let rest = sqrt((1 - sine) / 2);
  return (1.57079633 - 2 * rest * arcOverSine(rest)) / sine;
}

fn weigh(row: u32) -> Member {
  let weight = weights[row];
  let length = lengthOf(rankings[row].gauges.x);
  var member = Member(select(NONE, rankings[row].labels.x, weight > 0), length, weight * length, weight);
  if (params.mode != MEANS) { member.weiszfeldWeight /= max(length, 0x1p-62f); }
  if (params.values.x > 0) {
    let sine = min(1, length * params.values.x);
    member.cost *= arcOverChord(sine);
    member.weiszfeldWeight /= max(0.01, sqrt((1 - sine) * (1 + sine)));
  }
  return member;
}

@compute @workgroup_size(THREADS)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let start = params.rows.start + id.x * RUN;
  var current = NONE;
  var strongest = 0u;
  for (var row = start; row < min(start + RUN, params.rows.end); row++) {
    let member = weigh(row);
    members[row] = member;
    let column = columnOf(member.label);
    if (column != current) {
      raise(current, STRONGEST, strongest);
      current = column;
      strongest = 0;
    }
    strongest = max(strongest, strengthOf(member));
  }
  raise(current, STRONGEST, strongest);
}
