// The columns of a tile, where they are a chunk of float32 vectors.

fn tileQuads() -> u32 {
  return params.quads;
}

fn tileColumnQuad(column: u32, quad: u32) -> Quad {
  return columnQuad(column, quad, PRECISE);
}
