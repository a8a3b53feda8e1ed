import { groupByLabel, membersOf } from '../problem/groups.js';

export type Distance = (i: number, j: number) => number;

/** The integers below `count`, in order. */
export function allItems(count: number): Uint32Array {
  const items = new Uint32Array(count);
  for (let item = 0; item < count; item++) items[item] = item;
  return items;
}

/** `groupByLabel` as a list. */
export function groupsOf(labels: Uint32Array, count: number): Uint32Array[] {
  const groups = groupByLabel(labels, count);
  return Array.from({ length: count }, (_, label) => membersOf(groups, label));
}

/** An upper bound on the diameter of `items`, at most twice too high. */
export function extentOf(items: Uint32Array, distance: Distance): number {
  let radius = 0;
  for (let i = 1; i < items.length; i++) radius = Math.max(radius, distance(items[0], items[i]));
  return 2 * radius;
}
