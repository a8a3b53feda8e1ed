// The nearest two by the distances between codes. The dot products are whole numbers, and exact in every variant.
// A variant supplies `stage`, which puts a block of a code in workgroup memory, and `addBlock`.

@group(0) @binding(5) var<storage> rowCodes: array<vec4u>;
@group(0) @binding(6) var<storage> rowScales: array<Scale>;
@group(0) @binding(7) var<storage> columnCodes: array<vec4u>;
@group(0) @binding(8) var<storage> columnScales: array<Scale>;

// The first half of the threads fetch a row each, and the second half a column.
fn dotTile(thread: u32, firstRow: u32, firstColumn: u32) -> Sums {
  let row = min(firstRow + thread, params.rows.end - 1);
  let column = min(firstColumn + thread % TILE, params.columns.end - 1);
  var dots = Dots();
  for (var block = 0u; block < blocksInCode(); block++) {
    var code: vec4u;
    if (thread < TILE) {
      code = rowCodes[row * blocksInCode() + block];
    } else {
      code = columnCodes[column * blocksInCode() + block];
    }
    workgroupBarrier();
    stage(thread, code);
    workgroupBarrier();
    dots = addBlock(dots, ownRows(thread), TILE + firstOwnColumn(thread));
  }
  return sumsOf(dots);
}

// The squared distance, less the row's own square, which is the same for all columns.
fn scoreOf(dots: vec4f, units: vec4f, column: u32) -> vec4f {
  let scale = columnScales[min(column, params.columns.end - 1)];
  return fma(dots, units * (-2 * scale.unit), vec4f(scale.square));
}

fn scoresOf(dots: mat4x4f, units: vec4f, column: u32) -> mat4x4f {
  return mat4x4f(
    scoreOf(dots[0], units, column),
    scoreOf(dots[1], units, column + 1),
    scoreOf(dots[2], units, column + 2),
    scoreOf(dots[3], units, column + 3));
}

@compute @workgroup_size(THREADS)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
  let firstRow = params.rows.start + group.x * TILE;
  let own = min(firstRow + ownRows(thread), vec4u(params.rows.end - 1));
  let units = vec4f(rowScales[own.x].unit, rowScales[own.y].unit, rowScales[own.z].unit, rowScales[own.w].unit);
  let end = params.columns.end;
  var leaders = NO_LEADERS;
  for (var first = params.columns.start; first < end; first += TILE) {
    let dots = dotTile(thread, firstRow, first);
    let column = first + firstOwnColumn(thread);
    leaders = enterFour(leaders, column, end, scoresOf(dots.left, units, column));
    leaders = enterFour(leaders, column + 4, end, scoresOf(dots.right, units, column + 4));
  }
  mergeLeaders(thread, firstRow, leaders);
  if (ownsRanking(thread, firstRow)) { rankings[firstRow + thread] = merged[thread]; }
}
