// The two nearest columns of each row, carried from one dispatch to the next, and a verdict on the nearest.

// Flags beside a verdict's label: float64 would choose the same; the row needs a finer search.
const SETTLED = 0x80000000u;
const DOUBTED = 0x40000000u;
const UNRANKED = Ranking(vec2u(NONE), vec2f(FAR));

@group(0) @binding(3) var<storage, read_write> rankings: array<Ranking>;
@group(0) @binding(4) var<storage, read_write> verdicts: array<u32>;

// Ties go to the lower label, so the order of offers does not matter.
fn offer(ranking: Ranking, label: u32, gauge: f32) -> Ranking {
  let beats = (vec2f(gauge) < ranking.gauges) | ((vec2f(gauge) == ranking.gauges) & (vec2u(label) < ranking.labels));
  return Ranking(
    select(ranking.labels, vec2u(label, select(label, ranking.labels.x, beats.x)), beats),
    select(ranking.gauges, vec2f(gauge, select(gauge, ranking.gauges.x, beats.x)), beats));
}

fn rankingSoFar(row: u32) -> Ranking {
  if (params.columns.first + params.columns.start == 0) { return UNRANKED; }
  return rankings[row];
}

fn record(row: u32, ranking: Ranking) {
  let nearest = lengthOf(ranking.gauges.x);
  let second = lengthOf(ranking.gauges.y);
  let norm = rows[params.rows.norms + row / 4][row % 4];
  // A computed length errs by at most an ulp for each operation behind it, by the rounding of both vectors
  // (the column's norm is at most the row's plus the length), and by squares that underflow.
  let arithmetic = f32(4 * params.quads + 16) * 0x1p-23f * (nearest + second);
  let rounding = select(0x1p-21f, 0x1p-42f, PRECISE) * norm + 0x1p-53f;
  let settled = second - nearest > arithmetic + rounding;
  // High parts alone blur lengths by 2^-23 of the norm.
  let doubted = !PRECISE && second < 0x1p-10f * norm;
  rankings[row] = ranking;
  verdicts[row] = ranking.labels.x | select(0, SETTLED, settled) | select(0, DOUBTED, doubted);
}
