// Lower bounds on all distances, from the dot products of codes. Those are whole numbers, exact in every variant.
// A variant supplies `stage`, which puts a block of a code in workgroup memory, and `addBlock`.

@group(0) @binding(3) var<storage, read_write> picks: array<Pick>;
@group(0) @binding(4) var<storage> rowCodes: array<vec4u>;
@group(0) @binding(5) var<storage> rowScales: array<Scale>;
@group(0) @binding(6) var<storage> columnCodes: array<vec4u>;
@group(0) @binding(7) var<storage> columnScales: array<Scale>;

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

// The scales of a thread's four rows.
struct Scales {
  units: vec4f,
  lengths: vec4f,
  errors: vec4f,
}

// Rounding x by e and c by f changes their product by at most e · |c| + (|x| + e) · f.
fn boundOf(dots: vec4f, own: Scales, column: u32) -> vec4f {
  let scale = columnScales[min(column, params.columns.end - 1)];
  let blur = fma(own.errors, vec4f(scale.length + scale.error), own.lengths * scale.error);
  return leastSquare(scale) - 2 * fma(dots, own.units * scale.unit, blur);
}

fn boundsOf(dots: mat4x4f, own: Scales, column: u32) -> mat4x4f {
  return mat4x4f(
    boundOf(dots[0], own, column),
    boundOf(dots[1], own, column + 1),
    boundOf(dots[2], own, column + 2),
    boundOf(dots[3], own, column + 3));
}

fn scalesOf(own: vec4u) -> Scales {
  let a = rowScales[own.x];
  let b = rowScales[own.y];
  let c = rowScales[own.z];
  let d = rowScales[own.w];
  return Scales(
    vec4f(a.unit, b.unit, c.unit, d.unit),
    vec4f(a.length, b.length, c.length, d.length),
    vec4f(a.error, b.error, c.error, d.error));
}

// What the spans of columns before this one left.
fn leadersSoFar(at: vec4u) -> Leaders {
  if (params.columns.start == 0) { return NO_LEADERS; }
  let a = picks[at.x];
  let b = picks[at.y];
  let c = picks[at.z];
  let d = picks[at.w];
  return Leaders(
    vec4u(a.labels.x, b.labels.x, c.labels.x, d.labels.x),
    vec4f(a.bounds.x, b.bounds.x, c.bounds.x, d.bounds.x),
    vec4u(a.labels.y, b.labels.y, c.labels.y, d.labels.y),
    vec4f(a.bounds.y, b.bounds.y, c.bounds.y, d.bounds.y),
    vec4f(a.rest, b.rest, c.rest, d.rest));
}

@compute @workgroup_size(THREADS)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
  let firstRow = params.rows.start + group.x * TILE;
  let own = scalesOf(min(firstRow + ownRows(thread), vec4u(params.rows.end - 1)));
  let at = PICKS * (group.x * TILE + ownRows(thread)) + thread / ROW_STEP;
  let end = params.columns.end;
  var leaders = leadersSoFar(at);
  for (var first = params.columns.start; first < end; first += TILE) {
    let dots = dotTile(thread, firstRow, first);
    let column = first + firstOwnColumn(thread);
    leaders = enterFour(leaders, column, end, boundsOf(dots.left, own, column));
    leaders = enterFour(leaders, column + 4, end, boundsOf(dots.right, own, column + 4));
  }
  for (var lane = 0; lane < 4; lane++) {
    picks[at[lane]] = Pick(
      vec2u(leaders.labels[lane], leaders.secondLabels[lane]),
      vec2f(leaders.gauges[lane], leaders.secondGauges[lane]),
      leaders.thirdGauges[lane]);
  }
}
