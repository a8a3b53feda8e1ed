import type { Matrix } from '../problem/types.js';
import type { LinearMap } from './backend.js';

/** The images of a cloud under a map with orthonormal axes, so that no distance grows. */
export interface Projection {
  map: LinearMap;
  images: Matrix<Float32Array>;
}

/** How far float32 can move an image, relative to the point's distance from the map's origin. */
export function projectionError(dimensions: number): number {
  return 2e-7 * (4 + Math.sqrt(dimensions));
}
