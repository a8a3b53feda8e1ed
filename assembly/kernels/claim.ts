// Nets and covers are one operation: centres in turn claim the rows in their balls that are still open.
import { List, NONE } from '../list';
import { distanceToCentre, endRow, firstRow, SAFETY, Tree } from './tree';

let products: f64 = 0;

/** Counts the rows under each node whose owner is NONE. */
export function countOpen(
  _scratch: usize,
  _first: i32,
  _end: i32,
  tree: Tree,
  owners: List<i32>,
  open: List<i32>,
): void {
  for (let node = (2 << tree.depth) - 1; node > 0; node--) {
    let count = 0;
    if (tree.isLeaf(node))
      for (let row = firstRow(tree.rows, node), end = endRow(tree.rows, node); row < end; row++)
        count += i32(owners[row] === NONE);
    else count = open[2 * node] + open[2 * node + 1];
    open[node] = count;
  }
}

/**
 * Makes each centre's position the owner of the open rows in its ball. With `packing`, a claimed centre claims nothing.
 */
export function claimBalls(
  place: List<f64>,
  first: i32,
  end: i32,
  tree: Tree,
  centres: List<i32>,
  radius: f64,
  packing: bool,
  owners: List<i32>,
  open: List<i32>,
): f64 {
  products = 0;
  for (let position = first; position < end; position++) {
    if (packing && owners[centres[position]] !== NONE) continue;
    tree.rows.copyTo(place, centres[position]);
    claim(tree, 1, place, radius, position, owners, open);
  }
  return products * tree.rows.dimensions;
}

function claim(
  tree: Tree,
  node: i32,
  place: List<f64>,
  radius: f64,
  owner: i32,
  owners: List<i32>,
  open: List<i32>,
): void {
  if (open[node] === 0) return;
  products++;
  if (distanceToCentre(tree, node, place) > (radius + tree.radius(node)) * SAFETY) return;
  if (tree.isLeaf(node)) {
    products += open[node];
    for (let row = firstRow(tree.rows, node), end = endRow(tree.rows, node); row < end; row++) {
      if (owners[row] !== NONE || tree.rows.distance(row, place) > radius) continue;
      owners[row] = owner;
      open[node] -= 1;
    }
    return;
  }
  claim(tree, 2 * node, place, radius, owner, owners, open);
  claim(tree, 2 * node + 1, place, radius, owner, owners, open);
  open[node] = open[2 * node] + open[2 * node + 1];
}
