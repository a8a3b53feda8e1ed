// A step towards a cluster's median: the mean of its rows, by their Weiszfeld weights.
import { List } from '../list';
import { beginScratch, take } from '../kernels/scratch';
import { beginEncoding, CHUNK, Codes, encode, FETCHED, fetchRows } from './codes';
import { Training } from './training';

let training!: Training;
/** A nearer row counts as if it were this far, or a centre that stands on a row could never leave it. */
let leastDistance: f32 = 0;
let sums!: List<f32>;
/** Under the 1-norm each axis has a median of its own, and so Weiszfeld weights of its own. */
let axisWeights!: List<f32>;
let weiszfeldWeight: f64 = 0;

export function beginMedians(shared: Training, least: f32): void {
  training = shared;
  leastDistance = least;
  sums = take<f32>(training.rows.padded);
  axisWeights = take<f32>(training.rows.padded);
  beginEncoding(training.rows);
}

/** Sums the Weiszfeld terms of some rows about the centre whose code lies at `centre`. */
export function sumTerms(members: List<i32>, count: i32, distances: List<f32>, centre: usize): void {
  const rows = training.rows;
  memory.fill(sums.at(0), 0, rows.padded << 2);
  if (rows.manhattan) memory.fill(axisWeights.at(0), 0, rows.padded << 2);
  weiszfeldWeight = 0;
  for (let i = 0; i < count; i += 4) {
    if (i % FETCHED === 0) fetchRows(rows, members.from(i), min(FETCHED, count - i));
    // Four rows at once share the loads and stores of the sums.
    const a = members[i];
    const b = members[min(i + 1, count - 1)];
    const c = members[min(i + 2, count - 1)];
    const d = members[min(i + 3, count - 1)];
    const weights = training.weights;
    const lengths = f32x4(distances[a], distances[b], distances[c], distances[d]);
    const isServed = f32x4.le(lengths, f32x4.splat(training.ceiling));
    const weiszfeldWeights = v128.and(
      f32x4.div(f32x4(weights[a], weights[b], weights[c], weights[d]), f32x4.pmax(lengths, f32x4.splat(leastDistance))),
      v128.and(isServed, i32x4.gt_s(i32x4.splat(count - i), i32x4(0, 1, 2, 3))),
    );
    weiszfeldWeight += f32x4.extract_lane(weiszfeldWeights, 0) + f32x4.extract_lane(weiszfeldWeights, 1);
    weiszfeldWeight += f32x4.extract_lane(weiszfeldWeights, 2) + f32x4.extract_lane(weiszfeldWeights, 3);
    if (!rows.manhattan) addFour(rows.at(a), rows.at(b), rows.at(c), rows.at(d), weiszfeldWeights);
  }
  if (!rows.manhattan) return;
  for (let i = 0; i < count; i++) if (distances[members[i]] <= training.ceiling) addByAxis(rows, members[i], centre);
}

function fourAt(address: usize): v128 {
  return f32x4.convert_i32x4_s(v128.load16x4_s(address));
}

function addFour(a: usize, b: usize, c: usize, d: usize, weiszfeldWeights: v128): void {
  const weightA = f32x4.splat(f32x4.extract_lane(weiszfeldWeights, 0));
  const weightB = f32x4.splat(f32x4.extract_lane(weiszfeldWeights, 1));
  const weightC = f32x4.splat(f32x4.extract_lane(weiszfeldWeights, 2));
  const weightD = f32x4.splat(f32x4.extract_lane(weiszfeldWeights, 3));
  for (let at: usize = 0, to = sums.at(0), end = training.rows.rowBytes; at < end; at += 8, to += 16) {
    const first = f32x4.add(f32x4.mul(fourAt(a + at), weightA), f32x4.mul(fourAt(b + at), weightB));
    const second = f32x4.add(f32x4.mul(fourAt(c + at), weightC), f32x4.mul(fourAt(d + at), weightD));
    v128.store(to, f32x4.add(v128.load(to), f32x4.add(first, second)));
  }
}

function addByAxis(rows: Codes, row: i32, centre: usize): void {
  const weights = f32x4.splat(training.weights[row]);
  const leastGaps = f32x4.splat(max<f32>(1, leastDistance / <f32>rows.dimensions));
  for (let axis = 0, from = rows.at(row), padded = rows.padded; axis < padded; axis += CHUNK / 2) {
    const values = fourAt(from + (axis << 1));
    const gaps = f32x4.abs(f32x4.sub(values, fourAt(centre + (axis << 1))));
    const weiszfeldWeights = f32x4.div(weights, f32x4.pmax(gaps, leastGaps));
    v128.store(sums.at(axis), f32x4.add(v128.load(sums.at(axis)), f32x4.mul(values, weiszfeldWeights)));
    v128.store(axisWeights.at(axis), f32x4.add(v128.load(axisWeights.at(axis)), weiszfeldWeights));
  }
}

/**
 * Moves a centre towards the summed rows, against the weight `held` at its present place. Returns its new stiffness.
 */
export function stepToMean(centre: List<f64>, held: f64): f64 {
  if (!(weiszfeldWeight > 0)) return held;
  const rows = training.rows;
  const origin = rows.origin;
  const dimensions = rows.dimensions;
  const share = weiszfeldWeight / (weiszfeldWeight + held);
  const perUnit = 1 / rows.scale;
  if (rows.manhattan) {
    for (let axis = 0; axis < dimensions; axis++)
      centre[axis] += share * (origin[axis] - centre[axis] + (perUnit * sums[axis]) / axisWeights[axis]);
    return weiszfeldWeight + held;
  }
  const perWeight = perUnit / weiszfeldWeight;
  let squares: f64 = 0;
  for (let axis = 0; axis < dimensions; axis++) {
    const value = centre[axis] + share * (origin[axis] - centre[axis] + perWeight * sums[axis]);
    centre[axis] = value;
    squares += value * value;
  }
  if (rows.sphere === 0) return weiszfeldWeight + held;
  // On a sphere the terms that cancel out do not hold the centre.
  if (squares === 0) centre[0] = sqrt((squares = 1e-30));
  const stretch = rows.sphere / sqrt(squares);
  for (let axis = 0; axis < dimensions; axis++) centre[axis] *= stretch;
  return (weiszfeldWeight + held) / stretch;
}

/**
 * Moves a range of centres towards their rows in a batch. Each keeps the share `kept` of its stiffness, or `inertia`.
 */
export function moveCentres(
  scratch: usize,
  first: i32,
  end: i32,
  shared: Training,
  starts: List<i32>,
  members: List<i32>,
  least: f32,
  kept: f64,
  inertia: f64,
): void {
  beginScratch(scratch);
  beginMedians(shared, least);
  const codes = training.centreCodes;
  for (let centre = max(first, training.fixedCount); centre < end; centre++) {
    sumTerms(members.from(starts[centre]), starts[centre + 1] - starts[centre], training.distances, codes.at(centre));
    const held = max(inertia, kept * training.stiffness[centre]);
    training.stiffness[centre] = stepToMean(training.centres.row(centre), held);
    encode(codes, centre, training.centres, centre);
  }
}
