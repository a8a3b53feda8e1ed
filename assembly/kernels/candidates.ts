// Narrows the centres on the way down the tree. If some centre is δ from the middle of a ball of radius r, none that is
// farther than δ + 2r can be nearest to a point of the ball.
// The path is kept, so the next leaf redoes only its own end.
import { List } from '../list';
import { distanceBetween, Rows } from '../rows';
import { take } from './scratch';
import { endRow, firstRow, SAFETY, Tree } from './tree';

const PROBES = 12;
const LEVELS = 32;

/** The centres that are left come first. Their order depends on earlier leaves, so no result may depend on it. */
export let candidates!: List<i32>;
export let candidateCount = 0;
/** The highest node that has just these candidates. */
export let candidateNode = 0;
export let filterProducts: f64 = 0;

let narrowed!: List<i32>;
let pool!: List<i32>;
/** For each centre, the last node whose pool took it. */
let pooledBy!: List<i32>;
let gaps!: List<f64>;
let path!: List<i32>;
let counts!: List<i32>;

export function beginCandidates(centres: Rows): void {
  narrowed = take<i32>(centres.count);
  pool = take<i32>(centres.count);
  pooledBy = take<i32>(centres.count);
  gaps = take<f64>(centres.count);
  path = take<i32>(LEVELS);
  counts = take<i32>(LEVELS);
  for (let centre = 0; centre < centres.count; centre++) {
    narrowed[centre] = centre;
    pooledBy[centre] = 0;
  }
  for (let level = 0; level < LEVELS; level++) path[level] = 0;
}

/** Takes the hints of a node's rows as its candidates. Returns false if too few have one to trust them. */
export function poolHints(tree: Tree, node: i32, centres: Rows, hints: List<i32>): bool {
  filterProducts = 0;
  candidates = pool;
  candidateCount = 0;
  candidateNode = node;
  const first = firstRow(tree.rows, node),
    end = endRow(tree.rows, node);
  let hinted = 0;
  for (let row = first; row < end; row++) {
    const hint = hints[row];
    if (<u32>hint >= <u32>centres.count) continue;
    hinted++;
    if (pooledBy[hint] !== node) pool[candidateCount++] = hint;
    pooledBy[hint] = node;
  }
  return 4 * hinted > end - first;
}

/** With `two`, the second nearest centre of every point is kept as well. */
export function descendTo(tree: Tree, target: i32, centres: Rows, two: bool): void {
  filterProducts = 0;
  candidates = narrowed;
  candidateCount = centres.count;
  candidateNode = 1;
  for (let level = 0, depth = 31 - clz(target); level <= depth; level++) {
    const node = target >> (depth - level);
    if (path[level] !== node) {
      path[level] = node;
      const hopeless = candidateCount === centres.count && !probesPrune(tree, node, centres);
      counts[level] = hopeless ? candidateCount : narrow(tree, node, centres, two);
    }
    if (counts[level] < candidateCount) candidateNode = node;
    candidateCount = counts[level];
  }
}

/** In many dimensions balls may be too wide to exclude anything, which a few centres show. */
function probesPrune(tree: Tree, node: i32, centres: Rows): bool {
  if (centres.dimensions <= 16 || centres.count <= PROBES) return true;
  filterProducts += PROBES * centres.dimensions;
  let least = Infinity;
  let most: f64 = 0;
  for (let probe = 0; probe < PROBES; probe++) {
    const gap = centres.distance(probe * (centres.count / PROBES), tree.centre(node));
    least = min(least, gap);
    most = max(most, gap);
  }
  return most > least / 2 + 2 * tree.radius(node);
}

function narrow(tree: Tree, node: i32, centres: Rows, two: bool): i32 {
  filterProducts += <f64>candidateCount * centres.dimensions;
  const middle = tree.centre(node);
  let least = Infinity;
  let second = Infinity;
  const dimensions = centres.dimensions,
    manhattan = centres.manhattan;
  for (let i = 0; i < candidateCount; i++) {
    const gap = inline.always(distanceBetween<f64>(centres.at(candidates[i]), middle, dimensions, manhattan));
    gaps[i] = gap;
    if (gap >= second) continue;
    second = max(least, gap);
    least = min(least, gap);
  }
  const limit = ((two ? second : least) + 2 * tree.radius(node)) * SAFETY;
  let kept = 0;
  for (let i = 0; i < candidateCount; i++) {
    if (gaps[i] > limit) continue;
    const centre = candidates[i];
    candidates[i] = candidates[kept];
    candidates[kept++] = centre;
  }
  return kept;
}
