// Distances fused with the search for the nearest two. A workgroup takes one tile of rows through all its columns.

var<workgroup> merged: array<Ranking, TILE>;

fn tileRowQuad(row: u32, quad: u32) -> Quad {
  return rowQuad(row, quad, PRECISE);
}

// The threads that share a row take turns.
fn merge(thread: u32, leaders: Leaders) {
  for (var turn = 0u; turn < SHARERS; turn++) {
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

@compute @workgroup_size(THREADS)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
  let firstRow = rowPlaces().x + group.x * TILE;
  let rowEnd = rowPlaces().y;
  if (firstRow >= rowEnd) { return; }
  let records = thread < TILE && firstRow + thread < rowEnd;
  if (records) { merged[thread] = rankingSoFar(rowAt(firstRow + thread)); }

  let row = rowAt(fetchedBy(thread, firstRow, rowEnd));
  let places = columnPlaces(firstRow);
  var leaders = NO_LEADERS;
  for (var first = places.x; first < places.y; first += TILE) {
    let sums = sumTile(thread, row, columnAt(fetchedBy(thread, first, places.y)));
    let place = first + firstOwnColumn(thread);
    leaders = enterFour(enterFour(leaders, place, places.y, sums.left), place + 4, places.y, sums.right);
  }
  merge(thread, leaders);
  if (records) { record(rowAt(firstRow + thread), merged[thread]); }
}
