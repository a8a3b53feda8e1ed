export type Distance = (i: number, j: number) => number;

/** An upper bound on the diameter of `items`, at most twice too high. */
export function extentOf(items: Uint32Array, distance: Distance): number {
  let radius = 0;
  for (let i = 1; i < items.length; i++) radius = Math.max(radius, distance(items[0], items[i]));
  return 2 * radius;
}

/** Rounding can break the triangle inequality by up to this factor. */
export const TRIANGLE_SLACK = 1 + 1e-12;
