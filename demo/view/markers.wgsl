// A ring for each facility, faint where the cloud hides it.
@group(0) @binding(1) var<storage> markers: array<vec4f>;
@group(0) @binding(2) var<storage> colours: array<u32>;
@group(0) @binding(3) var depths: texture_depth_2d;

struct Ring {
  @builtin(position) position: vec4f,
  @location(0) offset: vec2f,
  @location(1) @interpolate(flat) radius: f32,
  @location(2) @interpolate(flat) fill: vec4f,
}

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> Ring {
  let marker = markers[index / 3];
  let chosen = f32(index / 3) == frame.marker;
  let radius = select(frame.markerRadius, frame.markerRadius + 3 * frame.pixelRatio, chosen);
  let centre = place(marker.xyz, vec2f(0));
  let pixel = clamp((centre.xy * vec2f(0.5, -0.5) + 0.5) * frame.size, vec2f(0), frame.size - 1);
  let hidden = (centre.z - textureLoad(depths, vec2i(pixel), 0)) * frame.depthRange > marker.w;
  let opacity = select(1, 0.14, hidden && !chosen && frame.isGlobe == 0);
  let offset = cornerOf(index) * (radius + 1);
  return Ring(place(marker.xyz, offset), offset, radius, vec4f(frame.palette[colours[index / 3]].rgb, opacity));
}

@fragment
fn fragment(ring: Ring) -> @location(0) vec4f {
  let inside = saturate(vec3f(1, 0.78, 0.42) * ring.radius - length(ring.offset) + 0.5);
  let colour = mix(mix(frame.markerEdge.rgb, frame.markerRing.rgb, inside.y), ring.fill.rgb, inside.z);
  return vec4f(colour, 1) * inside.x * ring.fill.a;
}
