import type { Assignment } from '../../problem/types.js';
import type { RowNames } from '../types.js';
import { lookUpAll, rowFinder } from './look-up.js';

const NAMES = 5;
const LONGEST_NAME = 80;

/** For each facility, the names of its nearest few points, nearest first, so that a user can read what a cluster is. */
export function nearestNames(
  { count, labels, distances }: Assignment & { count: number },
  names: RowNames,
  skipped?: Uint32Array,
): string[] {
  const nearest = nearestPoints({ count, labels, distances });
  const rowOf = rowFinder(labels.length, skipped);
  const found = lookUpAll(nearest, (point) => shortened(names.at(rowOf(point))));
  return Array.from({ length: count }, (_nothing, facility) =>
    [...new Set(found.slice(facility * NAMES, (facility + 1) * NAMES))].filter(Boolean).join(' | '),
  );
}

/** The same points, in a row of equal length for each facility. Where it has fewer, -1 fills the row. */
export function nearestPoints({ count, labels, distances }: Assignment & { count: number }): Int32Array {
  const nearest = new Int32Array(count * NAMES).fill(-1);
  for (let point = 0; point < labels.length; point++) {
    if (labels[point] >= count) continue;
    const first = labels[point] * NAMES;
    let place = first + NAMES;
    while (place > first && (nearest[place - 1] < 0 || distances[nearest[place - 1]] > distances[point])) place--;
    if (place === first + NAMES) continue;
    nearest.copyWithin(place + 1, place, first + NAMES - 1);
    nearest[place] = point;
  }
  return nearest;
}

function shortened(name: string): string {
  const line = name.replace(/\s+/g, ' ');
  return line.length > LONGEST_NAME ? `${[...line].slice(0, LONGEST_NAME).join('')}…` : line;
}
