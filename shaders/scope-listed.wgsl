// A row meets only the columns on the list of its window of rows. See scope-all.wgsl and candidates.ts.

const WINDOW = 256u;

// Where each window's list starts and the last one ends, then the lists.
@group(0) @binding(5) var<storage> lists: array<u32>;

fn rowPlaces() -> vec2u {
  return vec2u(params.rows.start, params.rows.end);
}

fn rowAt(place: u32) -> u32 {
  return place;
}

fn columnPlaces(firstRow: u32) -> vec2u {
  return vec2u(lists[firstRow / WINDOW], lists[firstRow / WINDOW + 1]);
}

fn columnAt(place: u32) -> u32 {
  return lists[place];
}
