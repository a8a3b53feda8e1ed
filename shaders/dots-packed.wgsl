// Dot products of codes, four bytes to an instruction.

// Each vector holds one column's sums for the thread's four rows.
struct FourDots {
  a: vec4i,
  b: vec4i,
  c: vec4i,
  d: vec4i,
}

struct Dots {
  left: FourDots,
  right: FourDots,
}

var<workgroup> staged: array<vec4u, THREADS>;

fn stage(slot: u32, code: vec4u) {
  staged[slot] = code;
}

fn dotOf(a: vec4u, b: vec4u) -> i32 {
  return dot4I8Packed(a.x, b.x) + dot4I8Packed(a.y, b.y) + dot4I8Packed(a.z, b.z) + dot4I8Packed(a.w, b.w);
}

fn dotsOf(own: array<vec4u, 4>, slot: u32) -> vec4i {
  let column = staged[slot];
  return vec4i(dotOf(own[0], column), dotOf(own[1], column), dotOf(own[2], column), dotOf(own[3], column));
}

fn addColumns(dots: FourDots, own: array<vec4u, 4>, slot: u32) -> FourDots {
  return FourDots(
    dots.a + dotsOf(own, slot),
    dots.b + dotsOf(own, slot + 1),
    dots.c + dotsOf(own, slot + 2),
    dots.d + dotsOf(own, slot + 3));
}

fn addBlock(dots: Dots, at: vec4u, slot: u32) -> Dots {
  let own = array<vec4u, 4>(staged[at.x], staged[at.y], staged[at.z], staged[at.w]);
  return Dots(addColumns(dots.left, own, slot), addColumns(dots.right, own, slot + 4));
}

fn floatsOf(dots: FourDots) -> mat4x4f {
  return mat4x4f(vec4f(dots.a), vec4f(dots.b), vec4f(dots.c), vec4f(dots.d));
}

fn sumsOf(dots: Dots) -> Sums {
  return Sums(floatsOf(dots.left), floatsOf(dots.right));
}
