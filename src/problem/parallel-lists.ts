// Checks the parallel lists that `solvePairs` and `solveGraph` take.
import { quote, UflError } from './errors.js';
import { LARGEST_COORDINATE } from './points.js';
import { isList } from './pose.js';
import type { Run } from './run.js';

/** An index may be this large however short the lists are. A far larger one is an id, and would take all memory. */
const ANY_INDEX = 2 ** 22;

export function parallelLists(input: object, what: string, names: string[]): ArrayLike<number>[] {
  const lists = names.map((name) => (input as Record<string, unknown> | undefined)?.[name]);
  const missing = lists.findIndex((list) => !isList(list));
  if (missing >= 0) {
    const shape = `{ ${names.join(', ')} }, three lists of one length`;
    throw new UflError('invalid-input', `${what} must be ${shape}, but ${names[missing]} is ${quote(lists[missing])}.`);
  }
  const lengths = lists.map(lengthOf);
  if (lengths.some((length) => length !== lengths[0]))
    throw new UflError('invalid-input', `${names.join(', ')} must be of one length, but hold ${lengths.join(', ')}.`);
  return lists as ArrayLike<number>[];
}

export const lengthOf = (list: unknown): number => (isList(list) ? list.length : 0);

/** Checks a list of indices, and gives the greatest plus 1. */
export async function countOf(run: Run, indices: ArrayLike<number>, name: string): Promise<number> {
  const limit = Math.max(ANY_INDEX, 4 * indices.length);
  let count = 0;
  await run.inBlocks(indices.length, 1, (first, end) => {
    for (let i = first; i < end; i++) {
      const index = indices[i];
      if (!(Number.isInteger(index) && index >= 0 && index < limit)) {
        const advice = 'it must be an index. Number names and ids 0, 1, 2 and so on';
        throw new UflError('invalid-input', `${name}[${i}] is ${quote(index)}; ${advice}.`);
      }
      if (index >= count) count = index + 1;
    }
  });
  return count;
}

export function checkLengths(run: Run, lengths: ArrayLike<number>, name: string): Promise<void> {
  return run.inBlocks(lengths.length, 1, (first, end) => {
    for (let i = first; i < end; i++) {
      const length = lengths[i];
      if (typeof length === 'number' && length >= 0 && (length <= LARGEST_COORDINATE || length === Infinity)) continue;
      const allowed = `from 0 to ${LARGEST_COORDINATE}, or Infinity`;
      throw new UflError('invalid-input', `${name}[${i}] is ${quote(length)}; it must be ${allowed}.`);
    }
  });
}
