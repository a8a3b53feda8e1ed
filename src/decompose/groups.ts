import { NONE } from '../backend/backend.js';

export type Distance = (i: number, j: number) => number;

/** The integers below `count`, in order. */
export function allItems(count: number): Uint32Array {
  const items = new Uint32Array(count);
  for (let item = 0; item < count; item++) items[item] = item;
  return items;
}

/** The items that carry each label below `count`, in rising order. NONE belongs to no group. */
export function groupsOf(labels: Uint32Array, count: number): Uint32Array[] {
  const next = new Uint32Array(count + 1);
  for (let item = 0; item < labels.length; item++) if (labels[item] !== NONE) next[labels[item] + 1]++;
  for (let label = 0; label < count; label++) next[label + 1] += next[label];
  const items = new Uint32Array(next[count]);
  const groups = Array.from({ length: count }, (_, label) => items.subarray(next[label], next[label + 1]));
  for (let item = 0; item < labels.length; item++) if (labels[item] !== NONE) items[next[labels[item]]++] = item;
  return groups;
}

export function totalOf(values: Float64Array, items: Uint32Array): number {
  let total = 0;
  for (let i = 0; i < items.length; i++) total += values[items[i]];
  return total;
}

/** An upper bound on the diameter of `items`, at most twice too high. */
export function extentOf(items: Uint32Array, distance: Distance): number {
  let radius = 0;
  for (let i = 1; i < items.length; i++) radius = Math.max(radius, distance(items[0], items[i]));
  return 2 * radius;
}
