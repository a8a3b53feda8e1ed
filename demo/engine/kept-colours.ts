import { STRIDE, type Markers } from '../scene.js';

/** The search is quadratic, and among more facilities than this nobody follows one by its colour. */
const MOST_MATCHED = 1500;

/** The colours that facilities take over from an earlier solution, so that the eye is drawn only to what changed. */
export function keptColours(points: Float32Array, earlier?: Markers): Map<number, number> {
  const kept = new Map<number, number>();
  const count = points.length / STRIDE;
  if (!earlier?.colours.length || Math.max(count, earlier.colours.length) > MOST_MATCHED) return kept;
  for (let facility = 0; facility < count; facility++) {
    const match = nearestIn(earlier.points, points, facility);
    if (nearestIn(points, earlier.points, match) === facility) kept.set(facility, earlier.colours[match]);
  }
  return kept;
}

function nearestIn(others: Float32Array, points: Float32Array, index: number): number {
  const [x, y, z] = points.subarray(STRIDE * index, STRIDE * index + 3);
  let [nearest, least] = [0, Infinity];
  for (let i = 0; i < others.length; i += STRIDE) {
    const squared = (others[i] - x) ** 2 + (others[i + 1] - y) ** 2 + (others[i + 2] - z) ** 2;
    if (squared < least) [nearest, least] = [i / STRIDE, squared];
  }
  return nearest;
}
