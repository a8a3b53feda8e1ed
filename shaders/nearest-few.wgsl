// Each row's nearest columns, in order. A list has `params.mode` entries, one more than was asked for, so that the
// verdict can say whether the last two are far enough apart to be sure which belongs to it.

struct Entry {
  label: u32,
  gauge: f32,
}

// A list for each row of the span.
@group(0) @binding(5) var<storage, read_write> entries: array<Entry>;

fn tileRowQuad(row: u32, quad: u32) -> Quad {
  return rowQuad(row, quad, PRECISE);
}

fn listOf(row: u32) -> u32 {
  return (row - params.rows.start) * params.mode;
}

fn enter(row: u32, column: u32, gauge: f32) {
  if (row >= params.rows.end || column >= params.columns.end) { return; }
  let first = listOf(row);
  var place = first + params.mode - 1;
  if (!(gauge < entries[place].gauge)) { return; }
  while (place > first && gauge < entries[place - 1].gauge) {
    entries[place] = entries[place - 1];
    place--;
  }
  entries[place] = Entry(params.columns.first + column, gauge);
}

fn enterAll(rowIds: vec4u, firstColumn: u32, sums: mat4x4f) {
  for (var pair = 0u; pair < 16; pair++) { enter(rowIds[pair % 4], firstColumn + pair / 4, sums[pair / 4][pair % 4]); }
}

@compute @workgroup_size(THREADS)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
  let firstRow = params.rows.start + group.x * TILE;
  let keptRow = firstRow + thread;
  let keepsList = thread < TILE && keptRow < params.rows.end;
  if (keepsList && params.columns.first + params.columns.start == 0) {
    for (var rank = 0u; rank < params.mode; rank++) { entries[listOf(keptRow) + rank] = Entry(NONE, FAR); }
  }
  storageBarrier();

  let row = fetchedBy(thread, firstRow, params.rows.end);
  for (var first = params.columns.start; first < params.columns.end; first += TILE) {
    let sums = sumTile(thread, row, fetchedBy(thread, first, params.columns.end));
    // The threads that share a row take turns.
    for (var turn = 0u; turn < THREADS / ROW_STEP; turn++) {
      if (thread / ROW_STEP == turn) {
        enterAll(firstRow + ownRows(thread), first + firstOwnColumn(thread), sums.left);
        enterAll(firstRow + ownRows(thread), first + firstOwnColumn(thread) + 4, sums.right);
      }
      storageBarrier();
    }
  }
  if (!keepsList) { return; }
  let last = entries[listOf(keptRow) + params.mode - 2];
  let next = entries[listOf(keptRow) + params.mode - 1];
  record(keptRow, Ranking(vec2u(last.label, next.label), vec2f(last.gauge, next.gauge)));
}
