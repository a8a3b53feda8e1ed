// Shared by every pass. Lengths on the screen are in canvas pixels. gpu-passes.ts writes this layout.
struct Frame {
  view: mat4x4f,
  viewProjection: mat4x4f,
  size: vec2f,
  pixelsPerUnit: f32,
  pixelRatio: f32,
  pointRadius: f32,
  markerRadius: f32,
  depthRange: f32,
  isGlobe: f32,
  marker: f32,
  group: f32,
  markerRing: vec4f,
  markerEdge: vec4f,
  palette: array<vec4f, TAG_COLOURS>,
}

@group(0) @binding(0) var<uniform> frame: Frame;

// One triangle around the unit disc costs half the vertices of a square.
fn cornerOf(vertex: u32) -> vec2f {
  return array(vec2f(0, 2), vec2f(-1.7321, -1), vec2f(1.7321, -1))[vertex % 3];
}

// The clip position of a point moved by `pixels`; outside the volume for a point behind the globe.
fn place(point: vec3f, pixels: vec2f) -> vec4f {
  if (frame.isGlobe > 0 && (frame.view * vec4f(point, 1)).z < 0) {
    return vec4f(0, 0, 2, 1);
  }
  let clip = frame.viewProjection * vec4f(point, 1);
  return vec4f(clip.xy + 2 * pixels / frame.size, clamp(clip.z, 0, 0.999), 1);
}
