// The nearest centres of each point where no tree can exclude any: codes shortlist them, and float64 decides.
import { List, NONE, roundUp } from '../list';
import { Rows } from '../rows';
import { beginScratch, take } from '../kernels/scratch';
import { beginEncoding, Codes, encode, sumOfLanes, takeCodes } from './codes';
import { beginProducts, LANES, Panels, placeOfLeast, score, scoreBytes, scoresOf, stage, stageBytes } from './panels';
import { beginNarrowing, shrinkage } from './bytes';

/** Bytes that shortlist over this share of the centres cost more than they save, and rest for this many groups. */
const MOST_SHORTLISTED = 1.0 / 8;
const REST = 32;
/** Scores are searched in blocks of this many. */
const BLOCK = 32;

/** The host writes these fields in this order. */
@unmanaged
class Scan {
  points: Rows;
  centres: Rows;
  codes: Codes;
  panels: Panels;
  /** Optional, with relaxed SIMD: the same centres in bytes. */
  bytePanels: Panels;
  /** The length of each point's list in `labels` and `distances`, which has the nearest first. */
  width: i32;
  /** Hints on entry. */
  labels: List<i32>;
  distances: List<f64>;
  /** Optional: 1 where the point's hints are to be kept. */
  settled: List<u8>;
}

let scan!: Scan;
let hints!: List<i32>;
let laneRows!: List<i32>;
let laneCodes!: Codes;
let laneSizes!: List<i32>;
let minima!: List<i32>;
/** Rounding to the grid moves two rows this far apart at most: half a unit each on each axis. */
let blur: f64 = 0;
/** How many of this thread's next groups of rows do without bytes. */
let restFromBytes = 0;

export function scanRows(scratch: usize, first: i32, end: i32, request: Scan): f64 {
  scan = request;
  beginScratch(scratch);
  beginEncoding(scan.codes);
  beginProducts(scan.codes, roundUp(scan.centres.count, BLOCK));
  hints = take<i32>(scan.width);
  laneRows = take<i32>(LANES);
  laneCodes = takeCodes(scan.codes, LANES);
  laneSizes = take<i32>(LANES);
  minima = take<i32>(scan.panels.room / 8 + 4);
  beginNarrowing(scan.codes);
  const dimensions = <f64>laneCodes.dimensions;
  blur = 1 + 1.01 * (laneCodes.manhattan ? dimensions : sqrt(dimensions));
  let scanned = 0;
  for (let row = first; row < end; row++) {
    if (hintsSettle(row)) continue;
    laneRows[scanned++ % LANES] = row;
    if (scanned % LANES === 0) scanLanes(LANES);
  }
  if (scanned % LANES > 0) scanLanes(scanned % LANES);
  return (<f64>scanned * scan.centres.count + (end - first)) * scan.points.dimensions;
}

/** Empties the row's list, and enters its hints again if they end the search. */
function hintsSettle(row: i32): bool {
  const width = scan.width;
  for (let rank = 0; rank < width; rank++) {
    hints[rank] = scan.labels[row * width + rank];
    scan.labels[row * width + rank] = NONE;
    scan.distances[row * width + rank] = Infinity;
  }
  if (<u32>hints[0] >= <u32>scan.centres.count) return false;
  const isKept = (scan.settled.given && scan.settled[row] === 1) || (width === 1 && standsOn(row, hints[0]));
  if (isKept) for (let rank = 0; rank < width; rank++) measure(row, hints[rank]);
  return isKept;
}

/** One coordinate mostly rules it out. */
function standsOn(row: i32, centre: i32): bool {
  if (scan.points.value(row, 0) !== scan.centres.value(centre, 0)) return false;
  return scan.points.distance(row, scan.centres.row(centre)) === 0;
}

function scanLanes(lanes: i32): void {
  const inBytes = ASC_FEATURE_RELAXED_SIMD && changetype<usize>(scan.bytePanels) !== 0 && restFromBytes === 0;
  restFromBytes = max(0, restFromBytes - 1);
  for (let lane = 0; lane < lanes; lane++) {
    encode(laneCodes, lane, scan.points, laneRows[lane]);
    if (inBytes) laneSizes[lane] = stageBytes(lane, laneCodes, lane);
    else stage(lane, laneCodes, lane);
  }
  if (inBytes) scoreBytes(lanes, scan.bytePanels, laneCodes);
  else score(lanes, scan.panels, laneCodes);
  let shortlisted = 0;
  for (let lane = 0; lane < lanes; lane++) shortlisted += decide(lane, inBytes);
  if (inBytes && shortlisted > MOST_SHORTLISTED * lanes * scan.panels.count) restFromBytes = REST;
}

/**
 * Measures the centres with the least scores, and then all whose score does not prove them farther. Returns their number.
 */
function decide(lane: i32, inBytes: bool): i32 {
  const row = laneRows[lane];
  const scores = scoresOf(lane);
  const blocks = (scan.panels.count + BLOCK - 1) / BLOCK;
  for (let place = scan.panels.count; place < blocks * BLOCK; place++) scores[place] = i32.MAX_VALUE;
  summarise(scores, 0, blocks);
  for (let left = min(scan.width, scan.panels.count); left > 0; left--) {
    const block = placeOfLeast(minima, 4 * blocks) >> 2;
    const centre = block * BLOCK + placeOfLeast(scores.from(block * BLOCK), BLOCK);
    measure(row, centre);
    scores[centre] = i32.MAX_VALUE;
    summarise(scores, block, block + 1);
  }

  const units = inBytes ? unitsWithin(row) * shrinkage(laneCodes) + blur : unitsWithin(row);
  const size = inBytes ? laneSizes[lane] : laneCodes.sizes[lane];
  const limit = <i32>min<f64>((scan.points.manhattan ? units : units * units) - size + 1, i32.MAX_VALUE);
  let shortlisted = 0;
  for (let block = nextBelow(limit, 0, blocks); block < blocks; block = nextBelow(limit, block + 1, blocks)) {
    for (let place = block * BLOCK; place < (block + 1) * BLOCK; place += 4) {
      const hits = i32x4.bitmask(i32x4.gt_s(i32x4.splat(limit), v128.load(scores.at(place))));
      for (let left = hits; left !== 0; left &= left - 1, shortlisted++)
        if (!inBytes || codesAllow(lane, place + ctz(left))) measure(row, place + ctz(left));
    }
  }
  return shortlisted;
}

/** Keeps a vector of minima for each block of scores, so that the searches after it read an eighth as much. */
function summarise(scores: List<i32>, firstBlock: i32, endBlock: i32): void {
  const end = minima.at(4 * endBlock);
  for (let from = scores.at(firstBlock * BLOCK), to = minima.at(4 * firstBlock); to < end; from += 4 * BLOCK, to += 16)
    v128.store(to, i32x4.min_s(inline.always(leastOfFour(from)), inline.always(leastOfFour(from + 64))));
}

function leastOfFour(from: usize): v128 {
  const first = i32x4.min_s(v128.load(from), v128.load(from, 16));
  return i32x4.min_s(first, i32x4.min_s(v128.load(from, 32), v128.load(from, 48)));
}

function nextBelow(limit: i32, block: i32, blocks: i32): i32 {
  const limits = i32x4.splat(limit);
  for (let from = minima.at(4 * block); block < blocks; block++, from += 16)
    if (v128.any_true(i32x4.gt_s(limits, v128.load(from)))) break;
  return block;
}

/** No centre whose code is farther from the row's can be as near as the last of its list. */
function unitsWithin(row: i32): f64 {
  return scan.distances[(row + 1) * scan.width - 1] * laneCodes.scale + blur;
}

function codesAllow(lane: i32, centre: i32): bool {
  const row = laneCodes.at(lane);
  const other = scan.codes.at(centre);
  let sums = i32x4.splat(0);
  for (let at: usize = 0, end = laneCodes.rowBytes; at < end; at += 16)
    sums = i32x4.add(sums, i32x4.dot_i16x8_s(v128.load(row + at), v128.load(other + at)));
  const units = unitsWithin(laneRows[lane]);
  return laneCodes.sizes[lane] + scan.codes.sizes[centre] - 2 * sumOfLanes(sums) <= units * units;
}

/** Enters a centre that is not in the row's list yet. Ties go to the lower label, so the order does not matter. */
function measure(row: i32, centre: i32): void {
  const distance = scan.points.distance(row, scan.centres.row(centre));
  const labels = scan.labels.from(row * scan.width);
  const distances = scan.distances.from(row * scan.width);
  for (let rank = scan.width - 1; rank >= 0; rank--) {
    if (distance > distances[rank] || (distance === distances[rank] && <u32>centre > <u32>labels[rank])) return;
    if (rank + 1 < scan.width) {
      labels[rank + 1] = labels[rank];
      distances[rank + 1] = distances[rank];
    }
    labels[rank] = centre;
    distances[rank] = distance;
  }
}
