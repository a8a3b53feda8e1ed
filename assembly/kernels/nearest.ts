// The nearest centre of each point: the tree narrows the centres, the tile shortlists them, and float64 decides.
import { List, NONE } from '../list';
import { Rows } from '../rows';
import {
  beginCandidates,
  candidateCount,
  candidateNode,
  candidates,
  descendTo,
  filterProducts,
  poolHints,
} from './candidates';
import { beginScratch, take } from './scratch';
import {
  beginTile,
  LANES,
  leastScores,
  loadCandidates,
  loadPoint,
  pointSquares,
  scoreCandidates,
  scores,
  strike,
  unitsPerLength,
} from './tile';
import { endRow, firstRow, Tree } from './tree';

/** So few candidates are cheaper to measure than to shortlist. */
const FEW = 3;
/** A distance of fewer rounding errors than this is too coarse to cut the shortlist by. */
const COARSE = 200;

/** The host writes these fields in this order. */
@unmanaged
class Query {
  tree: Tree;
  centres: Rows;
  /** What the tile compares: the points and centres themselves, or their images under a map that stretches nothing. */
  viewPoints: Rows;
  viewCentres: Rows;
  /** Hints on entry. */
  labels: List<i32>;
  distances: List<f64>;
  /** Optional: a centre for each point that does not count. */
  excluded: List<i32>;
  /** The level of the nodes that are the job's items. */
  level: i32;
  /** Whether a node's hints may serve as its only candidates. */
  local: i32;
}

let query!: Query;
let currentJob = 0;
let loadedNode = 0;
let laneRows!: List<i32>;
let floors!: List<i32>;
let ceilings!: List<i32>;
let hits!: List<i32>;
let measured: f64 = 0;

/**
 * Works on a range of nodes. View lengths are `viewScale` times true ones at most, give or take `viewError`.
 * A `thoroughness` of 1 measures every centre that could be nearest; less cuts the shortlist.
 * Returns the products computed, a float64 one counting `measureCost` times.
 */
export function nearest(
  scratch: usize,
  first: i32,
  end: i32,
  job: i32,
  request: Query,
  viewScale: f64,
  viewError: f64,
  thoroughness: f64,
  measureCost: f64,
): f64 {
  if (job !== currentJob) begin(scratch, job, request);
  const tree = query.tree;
  let products: f64 = 0;
  measured = 0;
  for (let node = (1 << query.level) + first; node < (1 << query.level) + end; node++) {
    const pooled = query.local !== 0 && poolHints(tree, node, query.centres, query.labels);
    if (!pooled) descendTo(tree, node, query.centres, query.excluded.given);
    // Narrowing reorders the candidates, so the tile cannot be kept for a later return to its node.
    if (candidateNode !== loadedNode) loadedNode = 0;
    products +=
      filterProducts +
      <f64>searchNode(node, viewScale, viewError, thoroughness) * candidateCount * query.viewPoints.dimensions;
  }
  return products + measured * tree.rows.dimensions * measureCost;
}

function begin(scratch: usize, job: i32, request: Query): void {
  currentJob = job;
  query = request;
  loadedNode = 0;
  beginScratch(scratch);
  beginCandidates(query.centres);
  beginTile(query.viewCentres);
  laneRows = take<i32>(LANES);
  floors = take<i32>(LANES);
  ceilings = take<i32>(LANES);
  hits = take<i32>(2 * query.centres.count);
}

/** Returns how many points went through the tile. */
function searchNode(node: i32, viewScale: f64, viewError: f64, thoroughness: f64): i32 {
  const rows = query.tree.rows;
  let tiled = 0;
  for (let row = firstRow(rows, node), end = endRow(rows, node); row < end; row++) {
    if (takeHint(row)) continue;
    if (candidateCount <= FEW || rows.manhattan) {
      for (let i = 0; i < candidateCount; i++) measure(row, candidates[i]);
      continue;
    }
    laneRows[tiled++ % LANES] = row;
    if (tiled % LANES === 0) searchLanes(LANES, viewScale, viewError, thoroughness);
  }
  if (tiled % LANES > 0) searchLanes(tiled % LANES, viewScale, viewError, thoroughness);
  return tiled;
}

/** Whether the hint ends the search. */
function takeHint(row: i32): bool {
  const hint = query.labels[row];
  query.labels[row] = NONE;
  query.distances[row] = Infinity;
  if (<u32>hint >= <u32>query.centres.count) return false;
  measure(row, hint);
  return query.distances[row] === 0;
}

/** Ties go to the lower label, which makes the order of candidates immaterial. */
function measure(row: i32, centre: i32): void {
  if (centre === query.labels[row] || (query.excluded.given && centre === query.excluded[row])) return;
  measured++;
  const distance = query.tree.rows.distance(row, query.centres.row(centre));
  if (distance > query.distances[row] || (distance === query.distances[row] && centre > query.labels[row])) return;
  query.labels[row] = centre;
  query.distances[row] = distance;
}

function searchLanes(lanes: i32, viewScale: f64, viewError: f64, thoroughness: f64): void {
  const view = query.viewPoints;
  if (loadedNode !== candidateNode) {
    loadedNode = candidateNode;
    loadCandidates(
      view,
      firstRow(view, loadedNode),
      2 * query.tree.radius(loadedNode) * viewScale + viewError,
      query.viewCentres,
    );
  }
  for (let lane = 0; lane < lanes; lane++) loadPoint(lane, view, laneRows[lane]);
  scoreCandidates(view.dimensions);
  if (query.excluded.given) for (let lane = 0; lane < lanes; lane++) strike(lane, query.excluded[laneRows[lane]]);

  for (let lane = 0; lane < LANES; lane++) {
    floors[lane] = i32.MIN_VALUE;
    ceilings[lane] = lane < lanes ? leastScores[lane] + 1 : i32.MIN_VALUE;
  }
  measureBetween();

  const rounding = 1.01 * sqrt(<f64>view.dimensions);
  for (let lane = 0; lane < lanes; lane++) {
    const units = (query.distances[laneRows[lane]] * viewScale + viewError) * unitsPerLength + rounding;
    const least = <f64>leastScores[lane];
    const share = units < COARSE * rounding ? 1 : thoroughness;
    floors[lane] = leastScores[lane];
    ceilings[lane] = <i32>(
      min<f64>(least + share * ((units * units - pointSquares[lane]) / 2 - least) + 2, i32.MAX_VALUE)
    );
  }
  measureBetween();
}

/** Measures the candidates whose score lies strictly between its lane's floor and ceiling. */
function measureBetween(): void {
  const lowFloors = v128.load(floors.at(0));
  const highFloors = v128.load(floors.at(4));
  const lowCeilings = v128.load(ceilings.at(0));
  const highCeilings = v128.load(ceilings.at(4));
  // Hits are only noted here: a branch would be unpredictable, and a call would push the bounds out of their registers.
  const noted = hits;
  let hitCount = 0;
  for (let i = 0, from = scores.at(0), count = candidateCount; i < count; i++, from += 32) {
    const low = v128.load(from);
    const high = v128.load(from, 16);
    const lowHits = v128.and(i32x4.gt_s(low, lowFloors), i32x4.gt_s(lowCeilings, low));
    const highHits = v128.and(i32x4.gt_s(high, highFloors), i32x4.gt_s(highCeilings, high));
    const lanes = i32x4.bitmask(lowHits) | (i32x4.bitmask(highHits) << 4);
    noted[2 * hitCount] = i;
    noted[2 * hitCount + 1] = lanes;
    hitCount += i32(lanes !== 0);
  }
  for (let hit = 0; hit < hitCount; hit++) {
    for (let lanes = noted[2 * hit + 1]; lanes !== 0; lanes &= lanes - 1)
      measure(laneRows[ctz(lanes)], candidates[noted[2 * hit]]);
  }
}
