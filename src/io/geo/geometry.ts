// Geometries in any spelling become GeoJSON's, and each gives one position.
import { wkbToGeoJSON, wktToGeoJSON } from '@uwdata/wk-geojson';
import { quote } from '../../problem/errors.js';
import { isObject } from '../table/values.js';
import { centroidOf, signedArea } from './centroid.js';

export type Geometry = Record<string, unknown>;

const GEOJSON_TYPE = /^((Multi)?(Point|LineString|Polygon)|GeometryCollection)$/;
const WKT = /^(SRID=\d+\s*;\s*)?((MULTI)?(POINT|LINESTRING|POLYGON)|GEOMETRYCOLLECTION)\s*(Z?M?\s*\(|EMPTY)/i;
/** PostGIS exports WKB as hexadecimal digits: the byte order, a type from 1 to 7, and at least one position. */
const HEX_WKB = /^(010[1-7]0000[02468ace]0|00[02468ace]000000[1-7])([\da-f]{2}){16}/i;
const CENTROID_NOTE = 'Polygons, lines and other shapes were each taken as one point, at their centroid.';

export const isGeoJsonGeometry = (value: unknown): value is Geometry =>
  isObject(value) && GEOJSON_TYPE.test(String(value.type)) && ('coordinates' in value || 'geometries' in value);

/** Undefined for what is no geometry of Esri's JSON. */
export function fromEsri(value: unknown): Geometry | undefined {
  if (!isObject(value)) return undefined;
  const { x, y, z, points, paths, rings } = value;
  if ('x' in value && 'y' in value) return { type: 'Point', coordinates: typeof z === 'number' ? [x, y, z] : [x, y] };
  if (Array.isArray(points)) return { type: 'MultiPoint', coordinates: points };
  if (Array.isArray(paths)) return { type: 'MultiLineString', coordinates: paths };
  const isRing = (ring: unknown): boolean => Array.isArray(ring) && ring.every(Array.isArray);
  if (!Array.isArray(rings) || !rings.every(isRing)) return undefined;
  // Outer rings run clockwise, and holes follow them.
  const polygons: number[][][][] = [];
  for (const ring of rings) {
    if (polygons.length === 0 || signedArea(ring) <= 0) polygons.push([ring]);
    else polygons.at(-1)!.push(ring);
  }
  return { type: 'MultiPolygon', coordinates: polygons };
}

export function fromWkb(bytes: unknown): Geometry | undefined {
  return bytes instanceof Uint8Array ? attempt(() => wkbToGeoJSON(bytes)) : undefined;
}

export const looksLikeGeometry = (cell: string): boolean =>
  WKT.test(cell) || HEX_WKB.test(cell) || /^\{.*["'](coordinates|geometries)["']/s.test(cell);

/** A cell of WKT, hexadecimal WKB or GeoJSON. */
export function fromText(cell: string): Geometry | undefined {
  if (WKT.test(cell)) return attempt(() => wktToGeoJSON(cell));
  if (HEX_WKB.test(cell)) return fromWkb(Uint8Array.from(cell.match(/../g)!, (digits) => parseInt(digits, 16)));
  // Python prints a dictionary with single quotes.
  return attempt(() => JSON.parse(cell.includes('"') ? cell : cell.replaceAll("'", '"')));
}

/** The coordinate system that a cell of extended WKT names. */
export function crsOfText(cell: string): string | undefined {
  const code = /^SRID=([1-9]\d*)/i.exec(cell)?.[1];
  return code && `EPSG:${code}`;
}

/** The caller reports a geometry that cannot be parsed, with its place. */
function attempt(parse: () => unknown): Geometry | undefined {
  try {
    const geometry = parse();
    return isGeoJsonGeometry(geometry) ? geometry : undefined;
  } catch {
    return undefined;
  }
}

/** A point's own position, or another shape's centroid, of which `notes` then tell. */
export function positionOf(geometry: unknown, degrees = false, notes?: string[]): unknown[] | undefined {
  if (!isObject(geometry)) return undefined;
  if (geometry.type === 'Point') return Array.isArray(geometry.coordinates) ? geometry.coordinates : undefined;
  if (notes && !notes.includes(CENTROID_NOTE)) notes.push(CENTROID_NOTE);
  return centroidOf(geometry, degrees);
}

/** Why a geometry gave no position, as `Collector.reject` takes it. */
export function geometryFault(geometry: unknown): string {
  const isShape = isObject(geometry) && geometry.type !== 'Point';
  return isShape ? ` is a ${quote(geometry.type)} without valid coordinates.` : ' has no position.';
}
