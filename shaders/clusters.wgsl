// What the kernels behind per-cluster sums share. Only integer atomics are used, so no result depends on the order of
// threads.

struct Member {
  label: u32,
  length: f32,
  cost: f32,
  weiszfeldWeight: f32,
}

// A cluster's header: the greatest strength, ~(the anchor's index), and a bound on the exponent of each sum's terms.
const STRONGEST = 0u;
const ANCHOR = 1u;
const COST = 2u;
const WEISZFELD_WEIGHT = 3u;
const OFFSET = 4u;
const HEADER = 5u;

@group(0) @binding(3) var<storage, read_write> members: array<Member>;
// The headers as the pass before left them. An atomic load would be a read-modify-write on Direct3D and OpenGL ES.
@group(0) @binding(4) var<storage> headers: array<u32>;
@group(0) @binding(5) var<storage, read_write> raised: array<atomic<u32>>;

// A thread takes this many rows in a row. They mostly share a label, so it touches an atomic once for all of them.
const RUN = 32u;

fn header(column: u32, field: u32) -> u32 {
  return headers[column * HEADER + field];
}

fn raise(column: u32, field: u32, value: u32) {
  if (column < params.columns.count) { atomicMax(&raised[column * HEADER + field], value); }
}

fn strengthOf(member: Member) -> u32 {
  return select(bitcast<u32>(member.weiszfeldWeight), NONE, member.length == 0);
}

fn isAnchor(row: u32, column: u32) -> bool {
  return header(column, ANCHOR) == ~(params.rows.first + row);
}
