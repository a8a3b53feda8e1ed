// What stands for each kind of place. Shapes differ as well as colours, so a map survives a print in grey.

export type Pixel = [x: number, y: number];
export type FacilityKind = 'new' | 'existing' | 'pinned';
export type PlaceKind = FacilityKind | 'client' | 'candidate' | 'unserved';

/** In the order of a legend. */
export const PLACE_TITLES: Record<PlaceKind, string> = {
  new: 'New facility',
  existing: 'Existing facility',
  pinned: 'Pinned facility',
  candidate: 'Unused candidate site',
  client: 'Client',
  unserved: 'Unserved client',
};

/** With more clients than this, lines to their facilities would hide the map. */
export const MOST_SPOKES = 2500;
/** The radius of candidates and of unserved clients. */
export const SMALL_RADIUS = 3.5;

const short = (value: number): number => Math.round(10 * value) / 10;
export const pixelText = ([x, y]: Pixel): string => `${short(x)} ${short(y)}`;

/** Path data, for SVG and for `Path2D`. The facilities' shapes all have the area of a disc of this radius. */
export function symbolPath(kind: PlaceKind, [x, y]: Pixel, radius: number): string {
  const corners = (reach: number, ...offsets: Pixel[]): string =>
    `M${offsets.map(([right, down]) => pixelText([x + reach * right, y + reach * down])).join('L')}`;
  switch (kind) {
    case 'existing':
      return `${corners(0.886 * radius, [-1, -1], [1, -1], [1, 1], [-1, 1])}Z`;
    case 'pinned':
      return `${corners(1.253 * radius, [0, -1], [1, 0], [0, 1], [-1, 0])}Z`;
    case 'candidate':
      return `${corners(1.3 * radius, [0, -1], [0.87, 0.5], [-0.87, 0.5])}Z`;
    case 'unserved':
      return corners(0.9 * radius, [-1, -1], [1, 1]) + corners(0.9 * radius, [-1, 1], [1, -1]);
    default: {
      const r = short(radius);
      return `M${pixelText([x - r, y])}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0Z`;
    }
  }
}

/** The radius of the busiest of `count` facilities that share `area` square pixels. */
export function largestRadius(area: number, count: number): number {
  return Math.max(1.5, Math.min(15, 0.11 * Math.sqrt(area / count)));
}

/** Area follows load, down to a size that can still be seen. `share` is the load as a part of the greatest. */
export function facilityRadius(share: number, largest: number): number {
  return Math.max(Math.min(3, 0.6 * largest), largest * Math.sqrt(share));
}
