// Lists the doubted rows after their count. Their order is left to chance, and no result depends on it.

@group(0) @binding(5) var<storage, read_write> doubts: array<atomic<u32>>;

@compute @workgroup_size(THREADS)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let row = params.rows.start + id.x;
  if (row >= params.rows.end || (verdicts[row] & DOUBTED) == 0) { return; }
  let place = 1 + atomicAdd(&doubts[0], 1u);
  atomicStore(&doubts[place], row);
}
