// What every kernel starts with. A kernel relates rows (points) to columns (centres or axes), one chunk of each.
// A chunk holds its vectors as quads of float32 high parts, then perhaps their low parts, then their norms:
// see chunks.ts.

struct Span {
  // The index that the chunk's first vector has among all chunks.
  first: u32,
  count: u32,
  // The part of the chunk that this dispatch works on.
  start: u32,
  end: u32,
  // Where the low parts begin, in quads; 0 without any.
  lows: u32,
  @size(12) norms: u32,
}

// The numbers that steer the trainer's kernels. trainer.ts explains most; here lengths are in fractions of the grid.
struct Settings {
  usualDistance: f32,
  fixedCount: f32,
  // 0 where centres are not to be kept on a sphere.
  sphereRadius: f32,
  listLength: f32,
  mostDiscount: f32,
  probes: f32,
  lostFrom: f32,
  leastDistance: f32,
  // The same for one axis, under the 1-norm.
  leastGap: f32,
  memory: f32,
  inertia: f32,
  pieces: f32,
  trainingRows: f32,
  outlierFactor: f32,
  // 1 if the rows stand for no others.
  hasAllPoints: f32,
}

// `mode` and `values` mean what the kernel says.
struct Params {
  rows: Span,
  columns: Span,
  quads: u32,
  mode: u32,
  values: vec2f,
  @size(16) one: f32,
  settings: Settings,
}

// A gauge is a squared distance under l2 and a distance under l1.
struct Ranking {
  labels: vec2u,
  gauges: vec2f,
}

struct Quad {
  high: vec4f,
  low: vec4f,
}

const NONE = 0xffffffffu;
const FAR = 3e38f;
const THREADS = 128u;

// kernels.ts puts these flags in front, as constants:
// L1       The 1-norm in place of the 2-norm.
// PRECISE  Low parts count where distances are searched.
// DOT      A tile sums products in place of gauges.

@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var<storage> rows: array<vec4f>;
@group(0) @binding(2) var<storage> columns: array<vec4f>;

fn rowQuad(row: u32, quad: u32, withLow: bool) -> Quad {
  let at = row * params.quads + quad;
  var low = vec4f();
  if (withLow && params.rows.lows != 0) { low = rows[params.rows.lows + at]; }
  return Quad(rows[at], low);
}

fn columnQuad(column: u32, quad: u32, withLow: bool) -> Quad {
  let at = column * params.quads + quad;
  var low = vec4f();
  if (withLow && params.columns.lows != 0) { low = columns[params.columns.lows + at]; }
  return Quad(columns[at], low);
}

// A compiler may regroup a sum and so add low parts to high ones, which loses them. It cannot see through `one`.
fn minus(a: Quad, b: Quad) -> vec4f {
  return fma(a.high - b.high, vec4f(params.one), a.low - b.low);
}

fn gaugeOf(difference: vec4f) -> f32 {
  if (L1) { return dot(abs(difference), vec4f(1)); }
  return dot(difference, difference);
}

fn lengthOf(gauge: f32) -> f32 {
  return select(sqrt(gauge), gauge, L1);
}

// A label's place in the chunk of columns: at least `columns.count` for NONE and for labels of other chunks.
fn columnOf(label: u32) -> u32 {
  return label - params.columns.first;
}
