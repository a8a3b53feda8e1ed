// Line 1 of Algorithm 1, from the coarsest net down, so that the fine nets that nobody needs are never built.
import type { Balls } from '../backend/backend.js';

/**
 * A net that holds all of `coarser`, whose members are over `radius` apart, and that has one within `radius` of each of
 * `items`.
 */
export function refineNet(
  balls: Balls,
  coarser: Uint32Array,
  items: Uint32Array,
  radius: number,
): Promise<Uint32Array> {
  const known = new Set(coarser);
  const candidates = new Uint32Array(coarser.length + items.length);
  candidates.set(coarser);
  let count = coarser.length;
  for (let i = 0; i < items.length; i++) if (!known.has(items[i])) candidates[count++] = items[i];
  return balls.net(candidates.subarray(0, count), radius);
}
