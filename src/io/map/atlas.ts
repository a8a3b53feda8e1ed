// Land and borders from Natural Earth, in the files of the package `world-atlas`.
import { geoArea, geoDistance, geoPath, type GeoContext, type GeoProjection } from 'd3-geo';
import type { MultiPolygon, Polygon } from 'geojson';
import { feature } from 'topojson-client';
import type { GeometryCollection, Topology } from 'topojson-specification';

/** The three editions of Natural Earth, from coarse to fine. */
export type AtlasScale = '110m' | '50m' | '10m';
export type LongitudeLatitude = [longitude: number, latitude: number];

/** A disc on the globe. Its radius is an angle, in radians. */
export interface Cap {
  centre: LongitudeLatitude;
  radius: number;
}

/** One connected piece of one country. */
export interface Land extends Cap {
  polygon: Polygon;
}

export const atlasFile = (scale: AtlasScale): string => `countries-${scale}.json`;

/** The coarsest edition that looks smooth. Very near there is none: even the finest would put streets in the sea. */
export function atlasScaleFor(kmPerPixel: number): AtlasScale | undefined {
  if (kmPerPixel > 12) return '110m';
  if (kmPerPixel > 1.2) return '50m';
  return kmPerPixel > 0.025 ? '10m' : undefined;
}

/** `atlas` is the parsed content of an `atlasFile`. */
export function landsOf(atlas: object): Land[] {
  const topology = atlas as Topology<{ countries: GeometryCollection }>;
  return feature(topology, topology.objects.countries).features.flatMap(({ geometry }) => {
    const shape = geometry as Polygon | MultiPolygon;
    const pieces = shape.type === 'Polygon' ? [shape.coordinates] : shape.coordinates;
    return pieces.map((coordinates) => {
      const shore = coordinates[0] as LongitudeLatitude[];
      return { polygon: { type: 'Polygon' as const, coordinates }, centre: shore[0], radius: reachOf(shore) };
    });
  });
}

/** At least the angle from the first place to any other. Taking degrees as flat only overstates it, and is quick. */
function reachOf(places: LongitudeLatitude[]): number {
  const [longitude, latitude] = places[0];
  let squared = 0;
  for (const place of places) squared = Math.max(squared, (place[0] - longitude) ** 2 + (place[1] - latitude) ** 2);
  return (Math.sqrt(squared) * Math.PI) / 180;
}

/** Adds the outlines of the lands that reach into `visible` to the path of `context`. */
export function traceLands(lands: Land[], projection: GeoProjection, visible: Cap, context: GeoContext): void {
  const trace = geoPath(projection, context);
  for (const { polygon, centre, radius } of lands) {
    if (geoDistance(centre, visible.centre) > radius + visible.radius) continue;
    // Rounding has turned a few islets inside out, and such a ring would cover the rest of the globe.
    if (radius < 0.01 && geoArea(polygon) > 1) continue;
    trace(polygon);
  }
}
