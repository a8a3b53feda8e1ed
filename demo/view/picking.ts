// Finds the facility that the pointer or the keyboard means. Both give -1 for none.
import type { Pixel } from '../../src/io/map/symbols.js';
import type { Markers } from '../scene.js';
import type { Camera } from './camera.js';

const HOVER_PIXELS = 28;

export function markerNear([x, y]: Pixel, { points, colours }: Markers, camera: Camera): number {
  const positionOf = camera.projector(points);
  let nearest = -1;
  for (let i = 0, least = HOVER_PIXELS ** 2; i < colours.length; i++) {
    const at = positionOf(i);
    const squared = at ? (at[0] - x) ** 2 + (at[1] - y) ** 2 : Infinity;
    if (squared < least) [nearest, least] = [i, squared];
  }
  return nearest;
}

/** The next facility after `from`, in either direction, that is in view. */
export function nextMarker(from: number, by: number, { points, colours }: Markers, camera: Camera): number {
  const positionOf = camera.projector(points);
  for (let step = 1; step <= colours.length; step++) {
    const index = (from + by * step + 2 * colours.length) % colours.length;
    if (camera.isOnStage(positionOf(index))) return index;
  }
  return -1;
}
