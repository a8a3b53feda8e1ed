// Cuts a cluster into pieces, always the piece next whose cut saves most. The host decides which cuts to take.
import { List } from '../list';
import { Rows } from '../rows';
import { beginScratch, take } from '../kernels/scratch';
import { Codes, encode, FETCHED, fetchRows, takeCodes } from './codes';
import { beginMedians, sumTerms, stepToMean } from './median';
import { beginProducts, distanceOf, LANES, pack, Panels, score, scoresOf, stage, takePanels } from './panels';
import { Training } from './training';

/** The two halves of a cut start this share of the way to a row, and as far the other way. */
const NUDGE = 0.05;
/** The places in a proposal: the two halves' centres, and the row that pays most. */
const STAYING = 0;
const LEAVING = 1;
const OUTLIER = 2;

/** `Cuts` and `CutRequest` on the host explain these. It writes them in this order. */
@unmanaged
class Cuts {
  mostPieces: i32;
  trainingRows: i32;
  steps: i32;
  countsOutliers: i32;
  parents: List<i32>;
  gains: List<f64>;
  masses: List<f64>;
  centres: List<f64>;
  /** By row: 1 if the proposed cut of its piece takes it away, and its distance after that cut. */
  sides: List<u8>;
  after: List<f32>;
  /** As long as the list of members, for those of one half. */
  halves: List<i32>;
  /** By cluster: whether to cut it. */
  isTried: List<u8>;
}

let training!: Training;
let cuts!: Cuts;
let members!: List<i32>;
/** By piece: its range of `members`, and what its proposed cut saves. */
let starts!: List<i32>;
let ends!: List<i32>;
let offered!: List<f64>;
/** Two centres for each piece's proposal. */
let proposals!: Rows;
let codes!: Codes;
let panel!: Panels;

let outlierDistances!: List<f32>;

/** It reorders each cluster's members and overwrites their distances. */
export function cutClusters(
  scratch: usize,
  first: i32,
  end: i32,
  shared: Training,
  request: Cuts,
  clusterStarts: List<i32>,
  allMembers: List<i32>,
  least: f32,
  outlierFactor: f64,
): void {
  begin(scratch, shared, request, least);
  members = allMembers;
  const dimensions = proposals.dimensions;
  for (let cluster = first; cluster < end; cluster++) {
    if (!cuts.isTried[cluster]) continue;
    const slot = cluster * cuts.mostPieces;
    const centres = cuts.centres.from(slot * dimensions);
    const isFixed = cluster < training.fixedCount;
    copy(centres, training.centres.row(cluster));
    starts[0] = clusterStarts[cluster];
    ends[0] = clusterStarts[cluster + 1];
    propose(0, centres, isFixed, outlierFactor);
    let pieces = 1;
    for (; pieces < cuts.mostPieces; pieces++) {
      let parent = 0;
      for (let piece = 1; piece < pieces; piece++) if (offered[piece] > offered[parent]) parent = piece;
      if (!(offered[parent] > 0)) break;
      cuts.parents[slot + pieces] = parent;
      cuts.gains[slot + pieces] = offered[parent];
      cut(parent, pieces, centres);
      if (pieces + 1 === cuts.mostPieces) continue;
      propose(parent, centres.from(parent * dimensions), isFixed && parent === 0, outlierFactor);
      propose(pieces, centres.from(pieces * dimensions), false, outlierFactor);
    }
    for (let piece = 0; piece < pieces; piece++) {
      for (let at = starts[piece]; at < ends[piece]; at++) cuts.masses[slot + piece] += training.weights[members[at]];
    }
  }
}

function begin(scratch: usize, shared: Training, request: Cuts, least: f32): void {
  training = shared;
  cuts = request;
  outlierDistances = training.seconds;
  beginScratch(scratch);
  beginMedians(training, least);
  beginProducts(training.rows, 4);
  starts = take<i32>(cuts.mostPieces);
  ends = take<i32>(cuts.mostPieces);
  offered = take<f64>(cuts.mostPieces);

  codes = takeCodes(training.rows, 3);
  panel = takePanels(training.rows, 4);
  proposals = changetype<Rows>(take<u8>(offsetof<Rows>()));
  memory.copy(changetype<usize>(proposals), changetype<usize>(training.centres), offsetof<Rows>());
  proposals.data = take<f64>(2 * cuts.mostPieces * proposals.dimensions).at(0);
}

function copy(to: List<f64>, from: List<f64>): void {
  memory.copy(to.at(0), from.at(0), proposals.dimensions << 3);
}

/** Carries out the proposal of `parent`, whose leaving rows become the piece `child`. */
function cut(parent: i32, child: i32, centres: List<f64>): void {
  let border = starts[parent];
  for (let at = border; at < ends[parent]; at++) {
    const row = members[at];
    training.distances[row] = cuts.after[row];
    if (cuts.sides[row] === LEAVING) continue;
    members[at] = members[border];
    members[border++] = row;
  }
  starts[child] = border;
  ends[child] = ends[parent];
  ends[parent] = border;
  copy(centres.from(parent * proposals.dimensions), proposals.row(2 * parent + STAYING));
  copy(centres.from(child * proposals.dimensions), proposals.row(2 * parent + LEAVING));
}

/**
 * Finds two medians on some of the piece's rows and judges them on all, beside a facility at the row that pays most.
 */
function propose(piece: i32, centre: List<f64>, isFixed: bool, outlierFactor: f64): void {
  const rows = members.from(starts[piece]);
  const count = ends[piece] - starts[piece];
  offered[piece] = 0;
  if (count === 0 || (count === 1 && !isFixed)) return;
  let outlier = rows[0];
  for (let i = 1; i < count; i++) if (paidBy(rows[i]) > paidBy(outlier)) outlier = rows[i];
  memory.copy(codes.at(OUTLIER), training.rows.at(outlier), codes.rowBytes);
  codes.sizes[OUTLIER] = training.rows.sizes[outlier];

  placeTowards(proposals.row(2 * piece + STAYING), centre, rows[0], isFixed ? 0 : -NUDGE);
  placeTowards(proposals.row(2 * piece + LEAVING), centre, rows[0], NUDGE);
  for (let step = 1; step <= cuts.steps; step++) {
    // In many dimensions the median of a few rows is so far off that it would hide what the cut saves.
    const trained = step < cuts.steps ? min(count, cuts.trainingRows) : count;
    divide(piece, rows, trained);
    for (let side = isFixed ? LEAVING : STAYING; side <= LEAVING; side++) moveHalf(piece, side, rows, trained);
  }
  divide(piece, rows, count);

  let cost: f64 = 0;
  let byHalves: f64 = 0;
  // In a sample, the outlier stands for others that are not at its place.
  let byOutlier: f64 = cuts.countsOutliers ? 0 : -paidBy(outlier);
  for (let i = 0; i < count; i++) {
    const row = rows[i];
    cost += paidBy(row);
    byHalves += training.weights[row] * (capped(training.distances[row]) - capped(cuts.after[row]));
    byOutlier += training.weights[row] * max<f32>(0, capped(training.distances[row]) - outlierDistances[row]);
  }
  offered[piece] = byHalves;
  const standsOut = count === 1 || paidBy(outlier) * count > outlierFactor * cost;
  if (!standsOut || byOutlier <= outlierFactor * byHalves) return;
  offered[piece] = byOutlier;
  copy(proposals.row(2 * piece + STAYING), centre);
  placeTowards(proposals.row(2 * piece + LEAVING), centre, outlier, 1);
  for (let i = 0; i < count; i++) {
    const row = rows[i];
    cuts.sides[row] = u8(outlierDistances[row] < training.distances[row]);
    cuts.after[row] = min(outlierDistances[row], training.distances[row]);
  }
}

function paidBy(row: i32): f64 {
  return training.weights[row] * capped(training.distances[row]);
}

function capped(distance: f32): f32 {
  return min(distance, training.ceiling);
}

function placeTowards(place: List<f64>, centre: List<f64>, row: i32, share: f64): void {
  const code = changetype<List<i16>>(training.rows.at(row));
  const perUnit = 1 / codes.scale;
  for (let axis = 0; axis < proposals.dimensions; axis++)
    place[axis] = centre[axis] + share * (codes.origin[axis] - centre[axis] + perUnit * <f64>code[axis]);
}

/** Gives each row the nearer half. */
function divide(piece: i32, rows: List<i32>, count: i32): void {
  for (let side = STAYING; side <= LEAVING; side++) encode(codes, side, proposals, 2 * piece + side);
  pack(panel, codes, changetype<List<i32>>(0), 3);
  for (let start = 0; start < count; start += LANES) {
    if (start % FETCHED === 0) fetchRows(training.rows, rows.from(start), min(FETCHED, count - start));
    const lanes = min(LANES, count - start);
    for (let lane = 0; lane < lanes; lane++) stage(lane, training.rows, rows[start + lane]);
    score(lanes, panel, codes);
    for (let lane = 0; lane < lanes; lane++) {
      const row = rows[start + lane];
      const scores = scoresOf(lane);
      cuts.sides[row] = u8(scores[LEAVING] < scores[STAYING]);
      cuts.after[row] = distanceOf(training.rows, row, min(scores[STAYING], scores[LEAVING]));
      outlierDistances[row] = distanceOf(training.rows, row, scores[OUTLIER]);
    }
  }
}

function moveHalf(piece: i32, side: i32, rows: List<i32>, count: i32): void {
  const half = cuts.halves.from(starts[piece]);
  let size = 0;
  for (let i = 0; i < count; i++) {
    half[size] = rows[i];
    size += i32(<i32>cuts.sides[rows[i]] === side);
  }
  sumTerms(half, size, cuts.after, codes.at(side));
  stepToMean(proposals.row(2 * piece + side), 0);
}
