// The best two columns that a thread has seen for each of its four rows, one row in each lane.

struct Leaders {
  labels: vec4u,
  gauges: vec4f,
  secondLabels: vec4u,
  secondGauges: vec4f,
  thirdGauges: vec4f,
}

const NO_LEADERS = Leaders(vec4u(NONE), vec4f(FAR), vec4u(NONE), vec4f(FAR), vec4f(FAR));
// This many threads see the same rows, and different columns.
const SHARERS = THREADS / ROW_STEP;

// The places of the columns stop at `end`.
fn enter(old: Leaders, place: u32, end: u32, sums: vec4f) -> Leaders {
  let gauges = select(vec4f(FAR), sums, place < end);
  let label = vec4u(params.columns.first + columnAt(min(place, end - 1)));
  let first = gauges < old.gauges;
  return Leaders(
    select(old.labels, label, first),
    min(old.gauges, gauges),
    select(select(old.secondLabels, label, gauges < old.secondGauges), old.labels, first),
    min(old.secondGauges, max(old.gauges, gauges)),
    min(old.thirdGauges, max(old.secondGauges, gauges)));
}

fn enterFour(old: Leaders, place: u32, end: u32, sums: mat4x4f) -> Leaders {
  let two = enter(enter(old, place, end, sums[0]), place + 1, end, sums[1]);
  return enter(enter(two, place + 2, end, sums[2]), place + 3, end, sums[3]);
}
