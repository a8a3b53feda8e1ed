// Sums over all axes for a tile of grid.wgsl, which passes through workgroup memory eight axes at a time.
// The kernel supplies `tileRowQuad`, and either it or tile-columns.wgsl `tileColumnQuad` and `tileQuads`.

// Low parts take room only where they are used.
const LOW_SLOTS = 1u + (THREADS - 1u) * u32(PRECISE);

// Each vector holds one axis of the thread's four rows.
struct Axes {
  high: mat4x4f,
  low: mat4x4f,
}

var<workgroup> rowHighs: array<vec4f, THREADS>;
var<workgroup> rowLows: array<vec4f, LOW_SLOTS>;
var<workgroup> columnHighs: array<vec4f, THREADS>;
var<workgroup> columnLows: array<vec4f, LOW_SLOTS>;

fn addAxis(sum: vec4f, row: Quad, high: f32, low: f32) -> vec4f {
  if (DOT) { return fma(row.high, vec4f(high), sum); }
  var difference = row.high - high;
  if (PRECISE) { difference = minus(row, Quad(vec4f(high), vec4f(low))); }
  if (L1) { return sum + abs(difference); }
  return fma(difference, difference, sum);
}

fn addColumn(sum: vec4f, axes: Axes, slot: u32) -> vec4f {
  let high = columnHighs[slot];
  var low = vec4f();
  if (PRECISE) { low = columnLows[slot]; }
  let x = addAxis(sum, Quad(axes.high[0], axes.low[0]), high.x, low.x);
  let y = addAxis(x, Quad(axes.high[1], axes.low[1]), high.y, low.y);
  let z = addAxis(y, Quad(axes.high[2], axes.low[2]), high.z, low.z);
  return addAxis(z, Quad(axes.high[3], axes.low[3]), high.w, low.w);
}

// Written out, as an index that varies would move the sums out of registers.
fn addColumns(sums: mat4x4f, axes: Axes, slot: u32) -> mat4x4f {
  return mat4x4f(addColumn(sums[0], axes, slot), addColumn(sums[1], axes, slot + 1), addColumn(sums[2], axes, slot + 2), addColumn(sums[3], axes, slot + 3));
}

fn addQuad(sums: Sums, thread: u32, base: u32) -> Sums {
  let at = base + ownRows(thread);
  var axes = Axes(transpose(mat4x4f(rowHighs[at.x], rowHighs[at.y], rowHighs[at.z], rowHighs[at.w])), mat4x4f());
  if (PRECISE) { axes.low = transpose(mat4x4f(rowLows[at.x], rowLows[at.y], rowLows[at.z], rowLows[at.w])); }
  let slot = base + firstOwnColumn(thread);
  return Sums(addColumns(sums.left, axes, slot), addColumns(sums.right, axes, slot + 4));
}

// Two threads fetch each row and each column. Past the end of a span, its last vector is repeated.
fn fetchedBy(thread: u32, first: u32, end: u32) -> u32 {
  return min(first + thread / 2, end - 1);
}

fn sumTile(thread: u32, row: u32, column: u32) -> Sums {
  let slot = thread % 2 * TILE + thread / 2;
  var sums = Sums();
  for (var done = 0u; done < tileQuads(); done += 2) {
    let quad = min(done + thread % 2, tileQuads() - 1);
    let ofRow = tileRowQuad(row, quad);
    let ofColumn = tileColumnQuad(column, quad);
    workgroupBarrier();
    rowHighs[slot] = ofRow.high;
    columnHighs[slot] = ofColumn.high;
    if (PRECISE) {
      rowLows[slot] = ofRow.low;
      columnLows[slot] = ofColumn.low;
    }
    workgroupBarrier();
    sums = addQuad(sums, thread, 0);
    if (done + 1 < tileQuads()) { sums = addQuad(sums, thread, TILE); }
  }
  return sums;
}
