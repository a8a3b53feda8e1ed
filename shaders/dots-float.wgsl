// Dot products of codes in float32. `Staged` is vec4f, or vec4h, which holds a byte as well in half the memory.

alias Dots = Sums;

// A quad of each of the tile's rows and columns, then the next quad of each.
var<workgroup> staged: array<Staged, STAGED_QUADS>;
const STAGED_QUADS = 4 * THREADS;

fn bytesOf(word: u32) -> Staged {
  return Staged(vec4f(bitcast<vec4i>(vec4u(word) << vec4u(24, 16, 8, 0)) >> vec4u(24)));
}

fn stage(slot: u32, code: vec4u) {
  staged[slot] = bytesOf(code.x);
  staged[slot + THREADS] = bytesOf(code.y);
  staged[slot + 2 * THREADS] = bytesOf(code.z);
  staged[slot + 3 * THREADS] = bytesOf(code.w);
}

fn addColumn(sum: vec4f, axes: mat4x4f, slot: u32) -> vec4f {
  let column = vec4f(staged[slot]);
  let half = fma(axes[1], column.yyyy, fma(axes[0], column.xxxx, sum));
  return fma(axes[3], column.wwww, fma(axes[2], column.zzzz, half));
}

fn addColumns(sums: mat4x4f, axes: mat4x4f, slot: u32) -> mat4x4f {
  return mat4x4f(
    addColumn(sums[0], axes, slot),
    addColumn(sums[1], axes, slot + 1),
    addColumn(sums[2], axes, slot + 2),
    addColumn(sums[3], axes, slot + 3));
}

fn addQuad(dots: Dots, at: vec4u, slot: u32) -> Dots {
  let axes = transpose(mat4x4f(vec4f(staged[at.x]), vec4f(staged[at.y]), vec4f(staged[at.z]), vec4f(staged[at.w])));
  return Dots(addColumns(dots.left, axes, slot), addColumns(dots.right, axes, slot + 4));
}

fn addBlock(dots: Dots, at: vec4u, slot: u32) -> Dots {
  let two = addQuad(addQuad(dots, at, slot), at + THREADS, slot + THREADS);
  return addQuad(addQuad(two, at + 2 * THREADS, slot + 2 * THREADS), at + 3 * THREADS, slot + 3 * THREADS);
}

fn sumsOf(dots: Dots) -> Sums {
  return dots;
}
