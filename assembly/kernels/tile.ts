// Scores 8 points against all candidates in 16-bit integers, which WebAssembly multiplies twice as fast as float32.
// Coordinates are rounded relative to a nearby point, and the integer sums are exact, so a distance is off by at most
// √dimensions units whatever the offset and scale of the data.
import { List, roundUp } from '../list';
import { Rows } from '../rows';
import { candidateCount, candidates } from './candidates';
import { take } from './scratch';

export const LANES = 8;
/** The longest rounded vector: scores must fit 32 bits. */
const LONGEST: f64 = 30000;

/** For each candidate and lane, |c|²/2 − x·c: half of the squared distance, less a constant of the lane. */
export let scores!: List<i32>;
export let leastScores!: List<i32>;
/** |x|² by lane. */
export let pointSquares!: List<i32>;
export let unitsPerLength: f64 = 1;

let padded = 0;
let origin!: List<f64>;
let staged!: List<f32>;
let rounded!: List<i32>;
let pointPairs!: List<i32>;
let centrePairs!: List<i32>;
let halfSquares!: List<i32>;

export function beginTile(centres: Rows): void {
  const room = roundUp(centres.count, 4);
  padded = roundUp(centres.dimensions, 8);
  origin = take<f64>(padded);
  staged = take<f32>(padded);
  rounded = take<i32>(padded / 2);
  pointPairs = take<i32>((padded / 2) * LANES);
  centrePairs = take<i32>((padded / 2) * room);
  halfSquares = take<i32>(room);
  scores = take<i32>(room * LANES);
  leastScores = take<i32>(LANES);
  pointSquares = take<i32>(LANES);
  for (let axis = 0; axis < padded; axis++) staged[axis] = 0;
}

/** Rounds the candidates relative to the row `anchor`. No point to come is farther from it than `reach`. */
export function loadCandidates(points: Rows, anchor: i32, reach: f64, centres: Rows): void {
  points.copyTo(origin, anchor);
  for (let i = 0; i < candidateCount; i++) reach = max(reach, centres.distance(candidates[i], origin));
  unitsPerLength = reach > 0 ? LONGEST / reach : 1;
  for (let i = 0; i < roundUp(candidateCount, 4); i++) {
    halfSquares[i] = roundRow(centrePairs.from(i * (padded / 2)), centres, candidates[min(i, candidateCount - 1)]) >> 1;
  }
}

export function loadPoint(lane: i32, points: Rows, row: i32): void {
  pointSquares[lane] = roundRow(rounded, points, row);
  for (let pair = 0, pairs = (points.dimensions + 1) >> 1; pair < pairs; pair++)
    pointPairs[pair * LANES + lane] = rounded[pair];
}

/** Returns the squared length of the rounded row. */
function roundRow(target: List<i32>, rows: Rows, row: i32): i32 {
  rows.recentre(staged, row, origin, unitsPerLength);
  // Adding 1.5 · 2^23 leaves the nearest integer in the low bits.
  const shift = f32x4.splat(12582912);
  let squares = i32x4.splat(0);
  for (let axis = 0; axis < padded; axis += 8) {
    const low = i32x4.sub(f32x4.add(v128.load(staged.at(axis)), shift), shift);
    const high = i32x4.sub(f32x4.add(v128.load(staged.at(axis), 16), shift), shift);
    const packed = i16x8.narrow_i32x4_s(low, high);
    v128.store(target.at(axis >> 1), packed);
    squares = i32x4.add(squares, i32x4.dot_i16x8_s(packed, packed));
  }
  return (
    i32x4.extract_lane(squares, 0) +
    i32x4.extract_lane(squares, 1) +
    i32x4.extract_lane(squares, 2) +
    i32x4.extract_lane(squares, 3)
  );
}

export function scoreCandidates(dimensions: i32): void {
  v128.store(leastScores.at(0), i32x4.splat(i32.MAX_VALUE));
  v128.store(leastScores.at(4), i32x4.splat(i32.MAX_VALUE));
  const stride = (<usize>padded) << 1;
  const points = pointPairs.at(0);
  const pointsEnd = pointPairs.at(((dimensions + 1) >> 1) * LANES);
  for (let i = 0; i < candidateCount; i += 4) {
    let a0 = v128.load32_splat(halfSquares.at(i)),
      a1 = a0;
    let b0 = v128.load32_splat(halfSquares.at(i), 4),
      b1 = b0;
    let c0 = v128.load32_splat(halfSquares.at(i), 8),
      c1 = c0;
    let d0 = v128.load32_splat(halfSquares.at(i), 12),
      d1 = d0;
    let centre = centrePairs.at(0) + <usize>i * stride;
    let point = points;
    do {
      const low = v128.load(point);
      const high = v128.load(point, 16);
      let pair = v128.load32_splat(centre);
      a0 = i32x4.sub(a0, i32x4.dot_i16x8_s(pair, low));
      a1 = i32x4.sub(a1, i32x4.dot_i16x8_s(pair, high));
      pair = v128.load32_splat(centre + stride);
      b0 = i32x4.sub(b0, i32x4.dot_i16x8_s(pair, low));
      b1 = i32x4.sub(b1, i32x4.dot_i16x8_s(pair, high));
      pair = v128.load32_splat(centre + 2 * stride);
      c0 = i32x4.sub(c0, i32x4.dot_i16x8_s(pair, low));
      c1 = i32x4.sub(c1, i32x4.dot_i16x8_s(pair, high));
      pair = v128.load32_splat(centre + 3 * stride);
      d0 = i32x4.sub(d0, i32x4.dot_i16x8_s(pair, low));
      d1 = i32x4.sub(d1, i32x4.dot_i16x8_s(pair, high));
      centre += 4;
      point += 32;
    } while (point < pointsEnd);
    inline.always(keepScores(i, 0, a0, b0, c0, d0));
    inline.always(keepScores(i, 4, a1, b1, c1, d1));
  }
}

function keepScores(candidate: i32, lane: i32, a: v128, b: v128, c: v128, d: v128): void {
  const to = scores.at(candidate * LANES + lane);
  v128.store(to, a);
  v128.store(to, b, 32);
  v128.store(to, c, 64);
  v128.store(to, d, 96);
  const least = i32x4.min_s(i32x4.min_s(a, b), i32x4.min_s(c, d));
  v128.store(leastScores.at(lane), i32x4.min_s(least, v128.load(leastScores.at(lane))));
}

/** Takes one centre out of a lane's scores. */
export function strike(lane: i32, centre: i32): void {
  let least = i32.MAX_VALUE;
  for (let i = 0; i < candidateCount; i++) {
    if (candidates[i] === centre) scores[i * LANES + lane] = i32.MAX_VALUE;
    least = min(least, scores[i * LANES + lane]);
  }
  leastScores[lane] = least;
}
