import type { GeoProjection } from 'd3-geo';
import type { Cap } from './atlas.js';
import type { Pixel } from './symbols.js';

/** The width of a picture, and the range of the height of its frame. */
export const FRAME = { width: 1000, shortest: 360, tallest: 900 };

export type Row = ArrayLike<number>;

/** How rows of coordinates are laid out in the frame, whose top left corner is the origin. */
export interface View {
  height: number;
  caption: string;
  place(row: Row): Pixel;
  /** Whether nearness in the picture is nearness in the data, so that a line to a facility means something. */
  isFaithful: boolean;
  geography?: Geography;
}

export interface Geography {
  projection: GeoProjection;
  /** At the centre of the frame, from west to east. */
  kmPerPixel: number;
  /** Holds all that the frame shows. */
  visible: Cap;
  isWorld: boolean;
}

/**
 * Scales and moves `places`, with y downwards, to span the share `filled` of the frame.
 * `leastSpan` bounds the magnification.
 */
export function fitFrame(
  places: Pixel[],
  filled = 0.88,
  leastSpan = 0,
): { height: number; scale: number; origin: Pixel } {
  const [across, down] = [0, 1].map((axis) => extentOf(places.map((place) => place[axis])));
  const fit = Math.min(FRAME.width / Math.max(leastSpan, across.span), FRAME.tallest / Math.max(leastSpan, down.span));
  const scale = Number.isFinite(fit) ? filled * fit : 0;
  const height = Math.max(FRAME.shortest, Math.round((down.span * scale) / filled));
  return { height, scale, origin: [FRAME.width / 2 - scale * across.middle, height / 2 - scale * down.middle] };
}

export function extentOf(values: number[]): { middle: number; span: number } {
  const low = values.reduce((a, b) => Math.min(a, b));
  const high = values.reduce((a, b) => Math.max(a, b));
  return { middle: (low + high) / 2, span: high - low };
}
