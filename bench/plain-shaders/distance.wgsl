// The plain shaders give each thread one row, and read every operand from storage. They share the tuned ones' bindings and grids.

override ROWS_PER_GROUP = 64u;

fn plainGauge(row: u32, column: u32) -> f32 {
  var gauge = 0f;
  for (var quad = 0u; quad < params.quads; quad++) { gauge += gaugeOf(rows[row * params.quads + quad] - columns[column * params.quads + quad]); }
  return gauge;
}
