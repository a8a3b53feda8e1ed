// Pairwise distances against a radius. A pair with a gauge up to `values.x` is surely within it, and one up to
// `values.y` may be.

// For each row, the first column that may be within the radius:
// ~(2 · label + 1 if it is not sure), so that 0 says none.
const FIRST = 0u;
// For each row, a bit for each column that may be within the radius. Bits above the diagonal may be missing.
const ALL = 1u;

@group(0) @binding(3) var<storage, read_write> found: array<atomic<u32>>;

fn tileRowQuad(row: u32, quad: u32) -> Quad {
  return rowQuad(row, quad, PRECISE);
}

fn bit(gauges: vec4f, limit: f32, value: u32) -> vec4u {
  return select(vec4u(), vec4u(value), gauges <= vec4f(limit));
}

fn fourBits(gauges: mat4x4f, limit: f32) -> vec4u {
  return bit(gauges[0], limit, 1) | bit(gauges[1], limit, 2) | bit(gauges[2], limit, 4) | bit(gauges[3], limit, 8);
}

fn eightBits(sums: Sums, limit: f32) -> vec4u {
  return fourBits(sums.left, limit) | (fourBits(sums.right, limit) * 16);
}

fn merge(row: vec4u, pitch: u32, word: u32, values: vec4u) {
  for (var lane = 0; lane < 4; lane++) {
    if (values[lane] == 0 || row[lane] >= params.rows.end) { continue; }
    let at = row[lane] * pitch + word;
    if (params.mode == FIRST) { atomicMax(&found[at], values[lane]); } else { atomicOr(&found[at], values[lane]); }
  }
}

// The workgroups of one tile of rows share the tiles of columns.
@compute @workgroup_size(THREADS)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(num_workgroups) groups: vec3u, @builtin(local_invocation_index) thread: u32) {
  let firstRow = params.rows.start + group.x * TILE;
  let row = firstRow + ownRows(thread);
  let end = min(params.columns.end, select(NONE, firstRow + TILE, params.mode == ALL));
  var first = vec4u();
  for (var firstColumn = params.columns.start + group.y * TILE; firstColumn < end; firstColumn += groups.y * TILE) {
    let sums = sumTile(thread, fetchedBy(thread, firstRow, params.rows.end), fetchedBy(thread, firstColumn, params.columns.end));
    let column = firstColumn + firstOwnColumn(thread);
    let possible = select(vec4u(), eightBits(sums, params.values.y), column < end);
    if (params.mode == FIRST) {
      let offset = countTrailingZeros(possible);
      let unsure = ~(eightBits(sums, params.values.x) >> offset) & vec4u(1);
      first = max(first, select(vec4u(), ~(2 * (params.columns.first + column + offset) + unsure), possible != vec4u()));
    } else {
      merge(row, (params.columns.count + 31) / 32, column / 32, possible << vec4u(column % 32));
    }
  }
  merge(row, 1, 0, first);
}
