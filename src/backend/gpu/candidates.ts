// Candidate lists for a `local` search: the centres that the points around a point have as their hints.
import type { Span } from './job.js';

/** The rows that share a list, as in scope-listed.wgsl. */
export const WINDOW = 256;

export interface Candidates {
  /** As scope-listed.wgsl reads them. */
  words: Uint32Array;
  longest: number;
}

/** Gives nothing if a point has no hint, as then no list is sure to suit it. */
export function listCandidates(hints: Uint32Array, { first, count }: Span, centres: number): Candidates | undefined {
  const windows = Math.ceil(count / WINDOW);
  const words = new Uint32Array(windows + 1 + count);
  const listedIn = new Int32Array(centres).fill(-1);
  let end = (words[0] = windows + 1);
  let longest = 0;
  for (let window = 0; window < windows; window++) {
    const last = first + Math.min(count, (window + 1) * WINDOW);
    for (let point = first + window * WINDOW; point < last; point++) {
      const hint = hints[point];
      if (hint >= centres) return undefined;
      if (listedIn[hint] !== window) words[end++] = hint;
      listedIn[hint] = window;
    }
    words[window + 1] = end;
    longest = Math.max(longest, end - words[window]);
  }
  return { words: words.subarray(0, end), longest };
}
