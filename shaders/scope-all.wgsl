// A scope says which pairs a tiled search compares, as a range of places and the row or column at each.
// This one has all pairs of the spans.

fn rowPlaces() -> vec2u {
  return vec2u(params.rows.start, params.rows.end);
}

fn rowAt(place: u32) -> u32 {
  return place;
}

fn columnPlaces(firstRow: u32) -> vec2u {
  return vec2u(params.columns.start, params.columns.end);
}

fn columnAt(place: u32) -> u32 {
  return place;
}
