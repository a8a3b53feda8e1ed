// A balanced binary tree over rows in k-d order, with a ball around each node. Node 1 is the root, and 2i and 2i + 1
// are the halves of node i, so the tree needs no pointers.
import { List } from '../list';
import { distanceBetween, Rows, valueAt } from '../rows';
import { addOffset } from './sums';

/** Widens comparisons of float64 distances by more than their rounding. */
export const SAFETY: f64 = 1 + 1e-9;
const AXIS_SAMPLE = 48;

/** The host writes these fields in this order. */
@unmanaged
export class Tree {
  rows: Rows;
  depth: i32;
  balls: List<f64>;

  @inline
  centre(node: i32): List<f64> {
    return this.balls.from(node * (this.rows.dimensions + 1));
  }

  @inline
  radius(node: i32): f64 {
    return this.centre(node)[this.rows.dimensions];
  }

  @inline
  isLeaf(node: i32): bool {
    return node >> this.depth !== 0;
  }
}

function boundary(count: i32, node: i32, step: i32): i32 {
  const level = 31 - clz(node);
  return <i32>((<i64>(node - (1 << level) + step) * count) >> level);
}

export function firstRow(rows: Rows, node: i32): i32 {
  return boundary(rows.count, node, 0);
}

export function endRow(rows: Rows, node: i32): i32 {
  return boundary(rows.count, node, 1);
}

/** Halves nodes of one level along their widest axes. The rows move, and `order` with them. */
export function splitNodes(_scratch: usize, first: i32, end: i32, rows: Rows, level: i32, order: List<i32>): void {
  for (let node = (1 << level) + first; node < (1 << level) + end; node++) {
    const low = firstRow(rows, node);
    const high = endRow(rows, node) - 1;
    const axis = widestAxis(rows, low, high);
    if (rows.wide) selectMiddle<f64>(rows, order, axis, low, high, endRow(rows, 2 * node));
    else selectMiddle<f32>(rows, order, axis, low, high, endRow(rows, 2 * node));
  }
}

function widestAxis(rows: Rows, low: i32, high: i32): i32 {
  const stride = 1 + (high - low) / AXIS_SAMPLE;
  let widest = 0;
  let largest: f64 = -1;
  for (let axis = 0; axis < rows.dimensions; axis++) {
    const origin = rows.value(low, axis);
    let count: f64 = 0;
    let sum: f64 = 0;
    let squares: f64 = 0;
    for (let row = low; row <= high; row += stride) {
      const offset = rows.value(row, axis) - origin;
      count++;
      sum += offset;
      squares += offset * offset;
    }
    const spread = squares - (sum / count) * sum;
    if (spread > largest) {
      largest = spread;
      widest = axis;
    }
  }
  return widest;
}

/** Quickselect. Scattered pivots keep sorted and organ-pipe input linear. */
function selectMiddle<T>(rows: Rows, order: List<i32>, axis: i32, low: i32, high: i32, middle: i32): void {
  const bytes = rows.rowBytes;
  const data = rows.data;
  for (let draw = <u32>middle; low < high;) {
    draw = draw * 1664525 + 1013904223;
    const pivot = valueAt<T>(rows.at(low + <i32>((<u64>draw * (high - low + 1)) >> 32)), axis);
    let left = low;
    let right = high;
    while (left <= right) {
      while (valueAt<T>(data + <usize>left * bytes, axis) < pivot) left++;
      while (valueAt<T>(data + <usize>right * bytes, axis) > pivot) right--;
      if (left > right) break;
      inline.always(swapBytes(data + <usize>left * bytes, data + <usize>right * bytes, bytes));
      inline.always(swapBytes(order.at(left++), order.at(right--), 4));
    }
    if (right < middle) low = left;
    if (middle < left) high = right;
  }
}

function swapBytes(a: usize, b: usize, bytes: usize): void {
  let done: usize = 0;
  for (; done + 16 <= bytes; done += 16) {
    const kept = v128.load(a + done);
    v128.store(a + done, v128.load(b + done));
    v128.store(b + done, kept);
  }
  for (; done < bytes; done += 4) {
    const kept = load<u32>(a + done);
    store<u32>(a + done, load<u32>(b + done));
    store<u32>(b + done, kept);
  }
}

/** Puts each leaf's ball about its mean. */
export function fitBalls(scratch: List<f64>, first: i32, end: i32, tree: Tree): void {
  const rows = tree.rows;
  for (let node = (1 << tree.depth) + first; node < (1 << tree.depth) + end; node++) {
    const low = firstRow(rows, node);
    const high = endRow(rows, node);
    const centre = tree.centre(node);
    rows.copyTo(scratch, low);
    rows.copyTo(centre, low);
    for (let row = low + 1; row < high; row++) addOffset(centre, rows, row, scratch, 1 / <f64>(high - low));
    let radius: f64 = 0;
    for (let row = low; row < high; row++) radius = max(radius, rows.distance(row, centre));
    centre[rows.dimensions] = radius;
  }
}

/**
 * Puts a ball about the leaves under each node of one level.
 * One about its two halves would grow looser with every level.
 */
export function mergeBalls(_scratch: usize, first: i32, end: i32, tree: Tree, level: i32): void {
  const dimensions = tree.rows.dimensions;
  for (let node = (1 << level) + first; node < (1 << level) + end; node++) {
    const centre = tree.centre(node);
    const left = tree.centre(2 * node);
    const right = tree.centre(2 * node + 1);
    for (let axis = 0; axis < dimensions; axis++) centre[axis] = (left[axis] + right[axis]) / 2;
    let radius: f64 = 0;
    for (let height = tree.depth - level, leaf = node << height; leaf < (node + 1) << height; leaf++) {
      radius = max(radius, distanceToCentre(tree, leaf, centre) + tree.radius(leaf));
    }
    centre[dimensions] = radius;
  }
}

export function distanceToCentre(tree: Tree, node: i32, place: List<f64>): f64 {
  return distanceBetween<f64>(tree.centre(node).at(0), place, tree.rows.dimensions, tree.rows.manhattan);
}
