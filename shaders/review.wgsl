// Orders the two columns that the codes chose by their measured gauges, and doubts a row whose codes are too coarse.

@group(0) @binding(5) var<storage> rowScales: array<Scale>;
@group(0) @binding(6) var<storage> columnScales: array<Scale>;

// The share of the second distance by which rounding may typically blur it.
const MOST_BLUR = 0.02f;

fn gaugeBetween(row: u32, column: u32) -> f32 {
  if (column >= params.columns.count) { return FAR; }
  var gauge = 0f;
  for (var quad = 0u; quad < params.quads; quad++) {
    gauge += gaugeOf(minus(rowQuad(row, quad, true), columnQuad(column, quad, true)));
  }
  return gauge;
}

@compute @workgroup_size(THREADS)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let row = params.rows.start + id.x;
  if (row >= params.rows.end) { return; }
  let labels = rankings[row].labels;
  let first = offer(UNRANKED, labels.x, gaugeBetween(row, labels.x));
  let ranking = offer(first, labels.y, gaugeBetween(row, labels.y));
  // Rounding errs in no direction in particular, so only one axis's worth of it lies along a difference.
  let blur = (rowScales[row].error + columnScales[labels.x].error) / sqrt(f32(4 * params.quads));
  rankings[row] = ranking;
  verdicts[row] = ranking.labels.x | select(0, DOUBTED, blur > MOST_BLUR * sqrt(ranking.gauges.y));
}
