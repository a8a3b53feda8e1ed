// What the worker prepares and the page draws. Positions are centred and scaled to a radius of about 1.

/** A globe turns, a map slides, and a cloud in space does both. */
export type Shape = 'globe' | 'map' | 'space';

/** Numbers for each drawn point or marker: x, y, z and a size. */
export const STRIDE = 4;

/** A tag is `group * TAG_COLOURS + colour`, so that one integer says both. */
export const TAG_COLOURS = 16;

/** The colours that groups share. The one after them is for points that have no group yet. */
export const GROUP_COLOURS = 12;

export interface Cloud {
  shape: Shape;
  /** In random order, so that any leading run is a fair sample. The size is a multiple of the usual point radius. */
  points: Float32Array<ArrayBuffer>;
}

export interface Markers {
  /** The size is how far behind the points a marker may lie and still count as in plain sight. */
  points: Float32Array<ArrayBuffer>;
  colours: Uint32Array<ArrayBuffer>;
}

export interface Scene {
  cloud: Cloud;
  /** One for each point of the cloud. */
  tags: Uint32Array<ArrayBuffer>;
  markers: Markers;
}
