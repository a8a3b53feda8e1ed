// Only the rows that collect.wgsl has listed meet the columns. See scope-all.wgsl.

@group(0) @binding(5) var<storage> doubts: array<u32>;

fn rowPlaces() -> vec2u {
  return vec2u(1, 1 + doubts[0]);
}

fn rowAt(place: u32) -> u32 {
  return doubts[place];
}

fn columnPlaces(firstRow: u32) -> vec2u {
  return vec2u(params.columns.start, params.columns.end);
}

fn columnAt(place: u32) -> u32 {
  return place;
}
