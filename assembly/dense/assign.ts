// Gives each row the best centre of a short list. Rows come sorted by label, so that a list is packed once for many.
import { List } from '../list';
import { beginScratch, take } from '../kernels/scratch';
import {
  beginProducts,
  distanceOf,
  LANES,
  pack,
  Panels,
  placeOfLeast,
  score,
  scoresOf,
  stage,
  takePanels,
} from './panels';
import { Training } from './training';
import { FETCHED, fetchRows } from './codes';

let training!: Training;
let discounts!: List<f32>;
let offers!: List<i32>;
let isDiscounted = false;
/** Whether a row's own centre was made from that row too, and whether it leads the list or has its usual place. */
let springsBack = false;
let isListed = false;

/**
 * `lists` holds the choices for each label from `listStarts` on; without them every centre is a choice.
 * With a `mostDiscount` above 0, a list must start with the label's own centre. Returns the products computed.
 */
export function assignRows(
  scratch: usize,
  first: i32,
  end: i32,
  shared: Training,
  members: List<i32>,
  listStarts: List<i32>,
  lists: List<i32>,
  longest: i32,
  mostDiscount: f32,
  isFresh: bool,
  wantsSeconds: bool,
): f64 {
  training = shared;
  isDiscounted = mostDiscount > 0;
  springsBack = !isFresh;
  isListed = lists.given;
  beginScratch(scratch);
  beginProducts(training.rows, longest);
  discounts = take<f32>(longest + 4);
  offers = take<i32>(longest + 4);
  const panels = lists.given ? takePanels(training.rows, longest) : training.panels;
  let pairs: f64 = 0;
  for (let start = first, stop = first; start < end; start = stop) {
    const label = training.labels[members[start]];
    while (stop < end && (!lists.given || training.labels[members[stop]] === label)) stop++;
    if (lists.given)
      pack(panels, training.centreCodes, lists.from(listStarts[label]), listStarts[label + 1] - listStarts[label]);
    listDiscounts(panels, mostDiscount);
    for (let at = start; at < stop; at += LANES) {
      if ((at - start) % FETCHED === 0) fetchRows(training.rows, members.from(at), min(FETCHED, stop - at));
      assignLanes(members.from(at), min(LANES, stop - at), panels, wantsSeconds);
    }
    pairs += <f64>(stop - start) * panels.count;
  }
  return pairs * training.rows.dimensions;
}

/**
 * Hartigan's rule, for medians. A centre yields to a row that joins it, which saves half the row's weight over the
 * centre's stiffness. The row's own centre has yielded already, and springs back if the row leaves,
 * unless it was made from other rows.
 */
function listDiscounts(panels: Panels, most: f32): void {
  for (let place = 0; place < panels.count; place++) {
    const id = panels.ids[place];
    const yields = most > 0 && id >= training.fixedCount;
    discounts[place] = yields ? min(most, <f32>(0.5 / training.stiffness[id])) : 0;
  }
}

function assignLanes(members: List<i32>, lanes: i32, panels: Panels, wantsSeconds: bool): void {
  const rows = training.rows;
  for (let lane = 0; lane < lanes; lane++) stage(lane, rows, members[lane]);
  score(lanes, panels, rows);
  for (let lane = 0; lane < lanes; lane++) {
    const row = members[lane];
    const scores = scoresOf(lane);
    const ranked = isDiscounted ? offersTo(row, scores, panels.room) : scores;
    for (let place = panels.count; place < panels.room; place++) ranked[place] = i32.MAX_VALUE;
    const best = placeOfLeast(ranked, panels.room);
    training.labels[row] = panels.ids[best];
    training.distances[row] = distanceOf(rows, row, scores[best]);
    if (!wantsSeconds) continue;
    ranked[best] = i32.MAX_VALUE;
    training.seconds[row] =
      panels.count > 1 ? distanceOf(rows, row, scores[placeOfLeast(ranked, panels.room)]) : Infinity;
  }
}

/** Distances less discounts, as the bits of floats. */
function offersTo(row: i32, scores: List<i32>, room: i32): List<i32> {
  const sizes = i32x4.splat(training.rows.sizes[row]);
  const manhattan = training.rows.manhattan;
  // The rule holds for rows that are light beside their cluster.
  const weights = f32x4.splat(min<f32>(1, training.weights[row]));
  const own = isListed ? 0 : training.labels[row];
  if (springsBack) discounts[own] = -discounts[own];
  for (let place = 0; place < room; place += 4) {
    const gauges = f32x4.convert_i32x4_s(i32x4.add(v128.load(scores.at(place)), sizes));
    const distances = manhattan ? gauges : f32x4.sqrt(gauges);
    const offer = f32x4.sub(distances, f32x4.mul(weights, v128.load(discounts.at(place))));
    v128.store(offers.at(place), f32x4.pmax(offer, f32x4.splat(0)));
  }
  if (springsBack) discounts[own] = -discounts[own];
  return offers;
}
