// A tile meets every column of the span.

fn placesFor(firstRow: u32) -> vec2u {
  return vec2u(params.columns.start, params.columns.end);
}

fn columnAt(place: u32) -> u32 {
  return place;
}
