// The nearest two columns of a tile's rows, kept in registers while the columns go by and merged at the end.

// The rankings of a thread's four rows, one in each lane.
struct Leaders {
  labels: vec4u,
  gauges: vec4f,
  secondLabels: vec4u,
  secondGauges: vec4f,
}

const NO_LEADERS = Leaders(vec4u(NONE), vec4f(FAR), vec4u(NONE), vec4f(FAR));

var<workgroup> merged: array<Ranking, TILE>;

// `place` counts in the columns that the tile meets, which stop at `end`.
fn enter(old: Leaders, place: u32, end: u32, sums: vec4f) -> Leaders {
  let gauges = select(vec4f(FAR), sums, place < end);
  let label = vec4u(params.columns.first + columnAt(min(place, end - 1)));
  let first = gauges < old.gauges;
  return Leaders(
    select(old.labels, label, first),
    min(old.gauges, gauges),
    select(select(old.secondLabels, label, gauges < old.secondGauges), old.labels, first),
    min(old.secondGauges, max(old.gauges, gauges)));
}

fn enterFour(old: Leaders, place: u32, end: u32, sums: mat4x4f) -> Leaders {
  let two = enter(enter(old, place, end, sums[0]), place + 1, end, sums[1]);
  return enter(enter(two, place + 2, end, sums[2]), place + 3, end, sums[3]);
}

fn ownsRanking(thread: u32, firstRow: u32) -> bool {
  return thread < TILE && firstRow + thread < params.rows.end;
}

// Leaves each row's ranking in `merged`. Eight threads share each row, and take turns.
fn mergeLeaders(thread: u32, firstRow: u32, leaders: Leaders) {
  if (ownsRanking(thread, firstRow)) { merged[thread] = rankingSoFar(firstRow + thread); }
  workgroupBarrier();
  for (var turn = 0u; turn < THREADS / ROW_STEP; turn++) {
    if (thread / ROW_STEP == turn) {
      for (var lane = 0; lane < 4; lane++) {
        let slot = ownRows(thread)[lane];
        let withFirst = offer(merged[slot], leaders.labels[lane], leaders.gauges[lane]);
        merged[slot] = offer(withFirst, leaders.secondLabels[lane], leaders.secondGauges[lane]);
      }
    }
    workgroupBarrier();
  }
}
