// Turns tags into colours. The output is premultiplied by its alpha.
@group(0) @binding(1) var tags: texture_2d<u32>;
@group(0) @binding(2) var depths: texture_depth_2d;

const NEIGHBOURS = array(vec2f(2, 0), vec2f(-2, 0), vec2f(0, 2), vec2f(0, -2), vec2f(-4, -1), vec2f(-7, -3), vec2f(-11, -2), vec2f(-16, -6));

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
  return vec4f(cornerOf(index) * 1.5, 0, 1);
}

// Eye-dome lighting: a pixel darkens as its neighbours rise above it, which shows relief without normals.
// Near neighbours draw outlines; far ones lie towards the light and cast soft shadows.
fn lightAt(pixel: vec2i) -> f32 {
  let depth = textureLoad(depths, pixel, 0);
  var shadow = 0.0;
  for (var i = 0; i < 8; i++) {
    let offset = NEIGHBOURS[i] * frame.pixelRatio;
    let neighbour = textureLoad(depths, clamp(pixel + vec2i(offset), vec2i(0), vec2i(frame.size) - 1), 0);
    let rise = (depth - neighbour) * frame.depthRange * frame.pixelsPerUnit - frame.pointRadius;
    shadow += clamp(rise / length(offset), 0, select(2.0, 5.0, i < 4));
  }
  return mix(0.3, 1, exp(-0.13 * shadow));
}

@fragment
fn fragment(@builtin(position) position: vec4f) -> @location(0) vec4f {
  let pixel = vec2i(position.xy);
  let stored = textureLoad(tags, pixel, 0).r;
  if (stored == 0) {
    return vec4f(0);
  }
  let tag = stored - 1;
  var light = 1.0;
  if (frame.isGlobe == 0) {
    light = lightAt(pixel);
  }
  let faded = frame.group >= 0 && f32(tag / TAG_COLOURS) != frame.group;
  return vec4f(frame.palette[tag % TAG_COLOURS].rgb * light, 1) * select(1, 0.35, faded);
}
