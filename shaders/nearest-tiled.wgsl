// Distances fused with the search for the nearest two. A workgroup takes one tile of rows through all the span's columns.
// The precise variant follows the plain one and repeats only the tiles in doubt.

// The rankings of a thread's four rows, one in each lane.
struct Leaders {
  labels: vec4u,
  gauges: vec4f,
  secondLabels: vec4u,
  secondGauges: vec4f,
}

var<workgroup> merged: array<Ranking, TILE>;
var<workgroup> doubts: u32;

fn tileRowQuad(row: u32, quad: u32) -> Quad {
  return rowQuad(row, quad, PRECISE);
}

fn enter(old: Leaders, column: u32, sums: vec4f) -> Leaders {
  let gauges = select(vec4f(FAR), sums, column < params.columns.end);
  let label = vec4u(params.columns.first + column);
  let first = gauges < old.gauges;
  return Leaders(
    select(old.labels, label, first),
    min(old.gauges, gauges),
    select(select(old.secondLabels, label, gauges < old.secondGauges), old.labels, first),
    min(old.secondGauges, max(old.gauges, gauges)));
}

fn enterFour(old: Leaders, column: u32, sums: mat4x4f) -> Leaders {
  return enter(enter(enter(enter(old, column, sums[0]), column + 1, sums[1]), column + 2, sums[2]), column + 3, sums[3]);
}

@compute @workgroup_size(THREADS)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
  let firstRow = params.rows.start + group.x * TILE;
  if (PRECISE) {
    if (thread == 0) {
      var flags = 0u;
      for (var row = firstRow; row < min(firstRow + TILE, params.rows.end); row++) { flags |= verdicts[row]; }
      doubts = flags & DOUBTED;
    }
    if (workgroupUniformLoad(&doubts) == 0) { return; }
  }
  let records = thread < TILE && firstRow + thread < params.rows.end;
  if (records) { merged[thread] = rankingSoFar(firstRow + thread); }

  var leaders = Leaders(vec4u(NONE), vec4f(FAR), vec4u(NONE), vec4f(FAR));
  for (var firstColumn = params.columns.start; firstColumn < params.columns.end; firstColumn += TILE) {
    let sums = sumTile(thread, firstRow, firstColumn);
    let column = firstColumn + firstOwnColumn(thread);
    leaders = enterFour(enterFour(leaders, column, sums.left), column + 4, sums.right);
  }

  // Eight threads share each row, and take turns.
  for (var turn = 0u; turn < THREADS / ROW_STEP; turn++) {
    if (thread / ROW_STEP == turn) {
      for (var lane = 0; lane < 4; lane++) {
        let slot = ownRows(thread)[lane];
        merged[slot] = offer(offer(merged[slot], leaders.labels[lane], leaders.gauges[lane]), leaders.secondLabels[lane], leaders.secondGauges[lane]);
      }
    }
    workgroupBarrier();
  }
  if (records) { record(firstRow + thread, merged[thread]); }
}
