// The matrix product of the rows, less an origin, with the columns. `images` holds the spans' part of it, row by row.

// High parts, then low parts.
@group(0) @binding(3) var<storage> origin: array<vec4f>;
@group(0) @binding(4) var<storage, read_write> images: array<vec4f>;

fn tileRowQuad(row: u32, quad: u32) -> Quad {
  return Quad(minus(rowQuad(row, quad, true), Quad(origin[quad], origin[params.quads + quad])), vec4f());
}

fn store(row: vec4u, quad: u32, sums: mat4x4f) {
  let pitch = (params.columns.end - params.columns.start + 3) / 4;
  let byRow = transpose(sums);
  for (var lane = 0; lane < 4; lane++) {
    if (quad < pitch && params.rows.start + row[lane] < params.rows.end) { images[row[lane] * pitch + quad] = byRow[lane]; }
  }
}

@compute @workgroup_size(THREADS)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
  let corner = group.xy * TILE;
  let row = fetchedBy(thread, params.rows.start + corner.x, params.rows.end);
  let sums = sumTile(thread, row, fetchedBy(thread, params.columns.start + corner.y, params.columns.end));
  let quad = (corner.y + firstOwnColumn(thread)) / 4;
  store(corner.x + ownRows(thread), quad, sums.left);
  store(corner.x + ownRows(thread), quad + 1, sums.right);
}
