// Distances fused with the search for the nearest two. A workgroup takes one tile of rows through all its columns.
// The precise variant follows a rougher search and repeats only the tiles in doubt.

var<workgroup> doubts: u32;

fn tileRowQuad(row: u32, quad: u32) -> Quad {
  return rowQuad(row, quad, PRECISE);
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
  let places = placesFor(firstRow);
  var leaders = NO_LEADERS;
  for (var first = places.x; first < places.y; first += TILE) {
    let sums = sumTile(thread, firstRow, columnAt(min(first + thread / 2, places.y - 1)));
    let place = first + firstOwnColumn(thread);
    leaders = enterFour(enterFour(leaders, place, places.y, sums.left), place + 4, places.y, sums.right);
  }
  mergeLeaders(thread, firstRow, leaders);
  if (ownsRanking(thread, firstRow)) { record(firstRow + thread, merged[thread]); }
}
