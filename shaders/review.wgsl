// Measures the picked columns whose bounds do not rule them out. A row is doubted if the rest are not ruled out too.

@group(0) @binding(5) var<storage> picks: array<Pick>;
@group(0) @binding(6) var<storage> rowScales: array<Scale>;

// A column is ruled out by a bound this many times the least gauge, which leaves the verdict a gap to see.
const MARGIN = 1.002f;

fn gaugeBetween(row: u32, column: u32) -> f32 {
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
  let first = PICKS * id.x;
  var favourite = picks[first];
  for (var at = first + 1; at < first + PICKS; at++) {
    if (picks[at].bounds.x < favourite.bounds.x) { favourite = picks[at]; }
  }
  var ranking = offer(UNRANKED, favourite.labels.x, gaugeBetween(row, favourite.labels.x));

  let square = leastSquare(rowScales[row]);
  var unmeasured = FAR;
  for (var at = 2 * first; at < 2 * (first + PICKS); at++) {
    let label = picks[at / 2].labels[at % 2];
    let bound = picks[at / 2].bounds[at % 2] + square;
    unmeasured = min(unmeasured, picks[at / 2].rest + square);
    if (label == favourite.labels.x || label == NONE) { continue; }
    if (bound <= MARGIN * ranking.gauges.x) {
      ranking = offer(ranking, label, gaugeBetween(row, label));
    } else {
      unmeasured = min(unmeasured, bound);
    }
  }
  if (unmeasured <= MARGIN * ranking.gauges.x) {
    verdicts[row] = DOUBTED;
    return;
  }
  ranking.gauges.y = min(ranking.gauges.y, unmeasured);
  record(row, ranking);
}
