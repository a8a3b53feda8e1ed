// Turns tags into colours over the globe, if there is one. The output is premultiplied by its alpha.
@group(0) @binding(1) var tags: texture_2d<u32>;
@group(0) @binding(2) var depths: texture_depth_2d;

const GRATICULE_STEP = radians(15.0);
const NEIGHBOURS = array(vec2f(2, 0), vec2f(-2, 0), vec2f(0, 2), vec2f(0, -2), vec2f(-4, -1), vec2f(-7, -3), vec2f(-11, -2), vec2f(-16, -6));

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
  return vec4f(cornerOf(index) * 1.5, 0, 1);
}

fn globeAt(pixel: vec2f) -> vec4f {
  let onDisc = (pixel - frame.centre) * vec2f(1, -1) / frame.pixelsPerUnit;
  let radius = length(onDisc);
  let halo = frame.graticule * 0.45 * exp(-28 * max(0, radius - 1));
  let cover = saturate((1 - radius) * frame.pixelsPerUnit + 0.5);
  if (cover == 0) {
    return halo;
  }
  let facing = sqrt(max(0, 1 - radius * radius));
  let point = (vec4f(onDisc, facing, 0) * frame.view).xyz;
  let ring = length(point.xy);
  let steps = vec2f(atan2(point.y, point.x), atan2(point.z, ring)) / GRATICULE_STEP;
  let away = abs(steps - round(steps)) * vec2f(ring, 1) * GRATICULE_STEP * frame.pixelsPerUnit;
  let line = saturate(0.5 + 0.4 * frame.pixelRatio - min(away.x, away.y)) * smoothstep(0.05, 0.26, ring) * facing;
  let rim = 1 - facing;
  return mix(halo, mix(frame.globe, frame.graticule, 0.4 * line + 0.6 * rim * rim * rim), cover);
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
  var behind = vec4f(0);
  if (frame.isGlobe > 0) {
    behind = globeAt(position.xy);
  }
  let pixel = vec2i(position.xy);
  let stored = textureLoad(tags, pixel, 0).r;
  if (stored == 0) {
    return behind;
  }
  let tag = stored - 1;
  var light = 1.0;
  if (frame.isGlobe == 0) {
    light = lightAt(pixel);
  }
  let faded = frame.group >= 0 && f32(tag / TAG_COLOURS) != frame.group;
  return mix(behind, vec4f(frame.palette[tag % TAG_COLOURS].rgb * light, 1), select(1, 0.45, faded));
}
