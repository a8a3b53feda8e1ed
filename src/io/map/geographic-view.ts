// Latitude and longitude, in projections that keep areas: one centred on a region, or Equal Earth for the world.
import { geoAzimuthalEqualArea, geoDistance, geoEqualEarth, type GeoProjection } from 'd3-geo';
import { EARTH_RADIUS_KM } from '../../problem/metrics.js';
import type { LongitudeLatitude } from './atlas.js';
import type { Pixel } from './symbols.js';
import { extentOf, fitFrame, FRAME, type Row, type View } from './view.js';

/** Places within this angle of their centre, in radians, are a region. */
const REGION_RADIUS = 1;
/** A single place is shown with this much around it. */
const LEAST_SPAN_KM = 0.05;
/** Outlines are cut just outside the frame, where the cut cannot be seen. */
const OVERHANG = 4;

const placeOf = (row: Row): LongitudeLatitude => [row[1], row[0]];

/** `rows` are all that must be in the frame. */
export function geographicView(rows: Row[]): View {
  const places = rows.map(placeOf);
  const centre = centreOf(places);
  const isWorld = places.some((place) => geoDistance(place, centre) > REGION_RADIUS);
  const projection = isWorld
    ? geoEqualEarth().rotate([-centre[0], 0])
    : geoAzimuthalEqualArea().rotate([-centre[0], -centre[1]]);

  projection.scale(1).translate([0, 0]);
  const unscaled = places.map((place) => projection(place) as Pixel);
  const { height, scale, origin } = fitFrame(unscaled, isWorld ? 0.98 : 0.88, LEAST_SPAN_KM / EARTH_RADIUS_KM);
  projection.scale(scale).translate(origin);
  projection.clipExtent([
    [-OVERHANG, -OVERHANG],
    [FRAME.width + OVERHANG, height + OVERHANG],
  ]);

  // In the regional projection, a distance from the origin is the chord of the angle from the centre.
  const corner = Math.hypot(Math.max(origin[0], FRAME.width - origin[0]), Math.max(origin[1], height - origin[1]));
  const radius = isWorld ? Math.PI : 2 * Math.asin(Math.min(1, corner / scale / 2));
  return {
    height,
    caption: isWorld ? 'Equal Earth projection' : 'Equal-area projection',
    place: (row) => projection(placeOf(row)) as Pixel,
    isFaithful: true,
    geography: { projection, kmPerPixel: kmPerPixelAt(origin, projection), visible: { centre, radius }, isWorld },
  };
}

/** The map is cut at the date line, unless that would tear the places apart. */
function centreOf(places: LongitudeLatitude[]): LongitudeLatitude {
  const wrap = (longitude: number, west: number): number => longitude - 360 * Math.floor((longitude - west) / 360);
  const [usual, pacific] = [-180, 0].map((west) => extentOf(places.map(([longitude]) => wrap(longitude, west))));
  const latitude = extentOf(places.map((place) => place[1])).middle;
  const longitudes = pacific.span < 0.7 * usual.span ? pacific : usual;
  // Places all round a pole are seen from above it.
  if (longitudes.span > 180 && Math.abs(latitude) > 60) return [0, 90 * Math.sign(latitude)];
  return [longitudes.span > 300 ? 0 : longitudes.middle, latitude];
}

function kmPerPixelAt([x, y]: Pixel, projection: GeoProjection): number {
  const [west, east] = [x - 5, x + 5].map((at) => projection.invert!([at, y]) as LongitudeLatitude);
  return (EARTH_RADIUS_KM * geoDistance(west, east)) / 10;
}
