// Leaves the nearest point's tag and depth in each pixel. Colour comes later, so a highlight redraws no point.
@group(0) @binding(1) var<storage> points: array<vec4f>;
@group(0) @binding(2) var<storage> tags: array<u32>;

struct Disc {
  @builtin(position) position: vec4f,
  @location(0) corner: vec2f,
  @location(1) @interpolate(flat) tag: u32,
}

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> Disc {
  let point = points[index / 3];
  let corner = cornerOf(index);
  // A smaller disc could fall between the pixel centres.
  let radius = max(0.71, point.w * frame.pointRadius);
  return Disc(place(point.xyz, corner * radius), corner, tags[index / 3]);
}

@fragment
fn fragment(disc: Disc) -> @location(0) u32 {
  if (dot(disc.corner, disc.corner) > 1) {
    discard;
  }
  return disc.tag + 1;
}
