// Narrows the centres on the way down the tree. If some centre is δ from the middle of a ball of radius r, none that is
// farther than δ + 2r can be nearest to a point of the ball. The path is kept, so the next leaf redoes only its own end.
import { List } from '../list';
import { Rows } from '../rows';
import { take } from './scratch';
import { SAFETY, Tree } from './tree';

const PROBES = 12;
const LEVELS = 32;

/** The centres that are left come first. Their order depends on earlier leaves, so no result may depend on it. */
export let candidates!: List<i32>;
export let candidateCount = 0;
/** The highest node that has just these candidates. */
export let candidateNode = 0;
export let filterProducts: f64 = 0;

let gaps!: List<f64>;
let path!: List<i32>;
let counts!: List<i32>;

export function beginCandidates(centres: Rows): void {
  candidates = take<i32>(centres.count);
  gaps = take<f64>(centres.count);
  path = take<i32>(LEVELS);
  counts = take<i32>(LEVELS);
  for (let centre = 0; centre < centres.count; centre++) candidates[centre] = centre;
  for (let level = 0; level < LEVELS; level++) path[level] = 0;
}

/** With `two`, the second nearest centre of every point is kept as well. */
export function descendTo(tree: Tree, leaf: i32, centres: Rows, two: bool): void {
  filterProducts = 0;
  candidateCount = centres.count;
  candidateNode = 1;
  for (let level = 0; level <= tree.depth; level++) {
    const node = leaf >> (tree.depth - level);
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
  for (let i = 0; i < candidateCount; i++) {
    const gap = centres.distance(candidates[i], middle);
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
