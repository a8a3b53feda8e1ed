// Every metric is embedded so that the nearest point under a plain norm is also the nearest under the metric.
import { UflError } from './errors.js';
import { rowCount } from './points.js';
import type { Matrix, Metric } from './types.js';

export const EARTH_RADIUS_KM = 6371.0088;
const RADIANS = Math.PI / 180;

/** How embedded points are measured. */
export interface Geometry {
  norm: 'l2' | 'l1';
  /** Points and facilities lie on the sphere of this radius about the origin; 0 for flat space. */
  sphere: number;
  /** Whether the cost is the arc over a chord rather than the chord. */
  arcs: boolean;
}

export const GEOMETRIES: Record<Metric, Geometry> = {
  euclidean: { norm: 'l2', sphere: 0, arcs: false },
  manhattan: { norm: 'l1', sphere: 0, arcs: false },
  cosine: { norm: 'l2', sphere: 1, arcs: false },
  haversine: { norm: 'l2', sphere: EARTH_RADIUS_KM, arcs: true },
};

/** The metric's distance for a distance under the norm. */
export function costOf({ arcs, sphere }: Geometry, length: number): number {
  return arcs ? 2 * sphere * Math.asin(Math.min(1, length / (2 * sphere))) : length;
}

/** How much the length grows for each unit of cost: under 1 for arcs, and kept off 0 between antipodes. */
export function chordShare({ arcs, sphere }: Geometry, length: number): number {
  return arcs ? Math.sqrt(Math.max(1e-4, 1 - (length / (2 * sphere)) ** 2)) : 1;
}

/** The distance under the norm between row `i` of `a` and row `j` of `b`. */
export function lengthBetween(norm: Geometry['norm'], a: Matrix, i: number, b: Matrix, j: number): number {
  const { dimensions } = a;
  let sum = 0;
  for (let axis = 0; axis < dimensions; axis++) {
    const difference = a.data[i * dimensions + axis] - b.data[j * dimensions + axis];
    sum += norm === 'l2' ? difference * difference : Math.abs(difference);
  }
  return norm === 'l2' ? Math.sqrt(sum) : sum;
}

/**
 * Finite rows in the metric's geometry: the same object where nothing changes. Errors number the rows from `firstRow`.
 */
export function embed(rows: Matrix, metric: Metric, name: string, firstRow = 0): Matrix {
  if (metric === 'cosine') return toUnitLength(rows, name, firstRow);
  return metric === 'haversine' ? toGlobe(rows, name, firstRow) : rows;
}

/** Embedded rows in the caller's coordinates. */
export function unembed(rows: Matrix<Float64Array>, metric: Metric): Matrix<Float64Array> {
  if (metric !== 'haversine') return rows;
  const data = new Float64Array(2 * rowCount(rows));
  for (let row = 0; row < rowCount(rows); row++) {
    const [x, y, z] = rows.data.subarray(3 * row, 3 * row + 3);
    data[2 * row] = Math.atan2(z, Math.hypot(x, y)) / RADIANS;
    data[2 * row + 1] = Math.atan2(y, x) / RADIANS;
  }
  return { data, dimensions: 2 };
}

function toUnitLength({ data, dimensions }: Matrix, name: string, firstRow: number): Matrix {
  const unit = new Float64Array(data.length);
  for (let start = 0; start < data.length; start += dimensions) {
    let squares = 0;
    for (let i = start; i < start + dimensions; i++) squares += data[i] * data[i];
    if (squares === 0) {
      throw new UflError(
        'invalid-input',
        `${name}: row ${firstRow + start / dimensions} has length 0, so it has no direction for the cosine metric.`,
      );
    }
    const length = Math.sqrt(squares);
    for (let i = start; i < start + dimensions; i++) unit[i] = data[i] / length;
  }
  return { data: unit, dimensions };
}

function toGlobe(rows: Matrix, name: string, firstRow: number): Matrix {
  if (rows.dimensions !== 2)
    throw new UflError(
      'invalid-input',
      `${name}: the haversine metric takes latitude and longitude, but rows have ${rows.dimensions} numbers.`,
    );
  const data = new Float64Array(3 * rowCount(rows));
  for (let row = 0; row < rowCount(rows); row++) {
    const latitude = rows.data[2 * row];
    const longitude = rows.data[2 * row + 1];
    if (Math.abs(latitude) > 90)
      throw new UflError(
        'invalid-input',
        `${name}: row ${firstRow + row} has latitude ${latitude}, outside -90 to 90. Latitude comes first.`,
      );
    if (Math.abs(longitude) > 360)
      throw new UflError(
        'invalid-input',
        `${name}: row ${firstRow + row} has longitude ${longitude}, outside -360 to 360.`,
      );
    // One place must give one row, whatever longitude names a pole or the date line.
    const ring = Math.abs(latitude) === 90 ? 0 : EARTH_RADIUS_KM * Math.cos(latitude * RADIANS);
    const angle = (longitude - 360 * Math.round(longitude / 360)) * RADIANS;
    data[3 * row] = ring * Math.cos(angle);
    data[3 * row + 1] = ring * Math.sin(angle);
    data[3 * row + 2] = EARTH_RADIUS_KM * Math.sin(latitude * RADIANS);
  }
  return { data, dimensions: 3 };
}
