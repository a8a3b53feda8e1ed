// How a workgroup shares a tile of 64 rows by 64 columns: each thread keeps 4 rows by 8 columns in registers.

const TILE = 64u;
// A thread's rows lie this far apart, so that neighbouring threads read neighbouring memory banks.
const ROW_STEP = 16u;

// Each vector holds one column's sums for the thread's four rows.
struct Sums {
  left: mat4x4f,
  right: mat4x4f,
}

fn ownRows(thread: u32) -> vec4u {
  return thread % ROW_STEP + vec4u(0, 1, 2, 3) * ROW_STEP;
}

fn firstOwnColumn(thread: u32) -> u32 {
  return thread / ROW_STEP * 8;
}
