// The nearest centre of each point where no tree can exclude any: codes shortlist them, and float64 decides.
import { List, NONE } from '../list';
import { Rows } from '../rows';
import { beginScratch, take } from '../kernels/scratch';
import { beginEncoding, Codes, encode, takeCodes } from './codes';
import { beginProducts, LANES, Panels, placeOfLeast, score, scoresOf, stage } from './panels';

/** The host writes these fields in this order. */
@unmanaged
class Scan {
  points: Rows;
  centres: Rows;
  codes: Codes;
  panels: Panels;
  /** Hints on entry. */
  labels: List<i32>;
  distances: List<f64>;
  /** Optional: 1 where the hint is to be kept. */
  settled: List<u8>;
  /** Optional: a centre for each point that does not count. */
  excluded: List<i32>;
}

let scan!: Scan;
let laneRows!: List<i32>;
let laneCodes!: Codes;

export function scanRows(scratch: usize, first: i32, end: i32, request: Scan): f64 {
  scan = request;
  beginScratch(scratch);
  beginEncoding(scan.codes);
  beginProducts(scan.codes, scan.centres.count);
  laneRows = take<i32>(LANES);
  laneCodes = takeCodes(scan.codes, LANES);
  let scanned = 0;
  for (let row = first; row < end; row++) {
    const hint = scan.labels[row];
    scan.labels[row] = NONE;
    scan.distances[row] = Infinity;
    if (scan.settled.given && scan.settled[row] === 1 && <u32>hint < <u32>scan.centres.count) {
      measure(row, hint);
      continue;
    }
    laneRows[scanned++ % LANES] = row;
    if (scanned % LANES === 0) scanLanes(LANES);
  }
  if (scanned % LANES > 0) scanLanes(scanned % LANES);
  return (<f64>scanned * scan.centres.count + (end - first)) * scan.points.dimensions;
}

function scanLanes(lanes: i32): void {
  for (let lane = 0; lane < lanes; lane++) {
    encode(laneCodes, lane, scan.points, laneRows[lane]);
    stage(lane, laneCodes, lane);
  }
  score(lanes, scan.panels, laneCodes);
  // Rounding moves each of two codes by half a unit on each axis at most.
  const dimensions = <f64>laneCodes.dimensions;
  const blur = 1 + 1.01 * (laneCodes.manhattan ? dimensions : sqrt(dimensions));
  for (let lane = 0; lane < lanes; lane++)
    decide(laneRows[lane], scoresOf(lane), laneCodes.sizes[lane], laneCodes.scale, blur);
}

/** Measures the centre with the least score, and then all whose score does not prove them farther. */
function decide(row: i32, scores: List<i32>, size: i32, scale: f64, blur: f64): void {
  const panels = scan.panels;
  const room = panels.room;
  if (scan.excluded.given && scan.excluded[row] !== NONE) scores[scan.excluded[row]] = i32.MAX_VALUE;
  for (let place = panels.count; place < room; place++) scores[place] = i32.MAX_VALUE;
  measure(row, placeOfLeast(scores, room));

  const units = scan.distances[row] * scale + blur;
  const limit = (scan.points.manhattan ? units : units * units) - size + 1;
  const limits = i32x4.splat(<i32>min<f64>(limit, i32.MAX_VALUE));
  for (let place = 0; place < room; place += 4) {
    const hits = i32x4.bitmask(i32x4.gt_s(limits, v128.load(scores.at(place))));
    for (let left = hits; left !== 0; left &= left - 1) measure(row, place + ctz(left));
  }
}

/** Ties go to the lower label, so the order of measuring does not matter. */
function measure(row: i32, centre: i32): void {
  if (centre === scan.labels[row] || (scan.excluded.given && centre === scan.excluded[row])) return;
  const distance = scan.points.distance(row, scan.centres.row(centre));
  if (distance > scan.distances[row] || (distance === scan.distances[row] && centre > scan.labels[row])) return;
  scan.labels[row] = centre;
  scan.distances[row] = distance;
}
