@compute @workgroup_size(ROWS_PER_GROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let row = params.rows.start + id.x;
  if (row >= params.rows.end) { return; }
  var ranking = rankingSoFar(row);
  for (var column = params.columns.start; column < params.columns.end; column++) { ranking = offer(ranking, params.columns.first + column, plainGauge(row, column)); }
  record(row, ranking);
}
