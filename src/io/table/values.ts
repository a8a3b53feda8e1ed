// Cells that arrive as JavaScript values, from JSON and Parquet.
import { quote } from '../../problem/errors.js';
import type { Metric } from '../../problem/types.js';
import type { Input } from '../source/input.js';
import { isMissing, parseNumber } from '../text/numbers.js';
import type { Column } from './layout.js';

export function numberOf(value: unknown): number {
  if (typeof value === 'number') return value;
  if (typeof value === 'bigint') return Number(value);
  // A comma could be a decimal mark or part a group.
  return typeof value === 'string' && !value.includes(',') ? parseNumber(value.trim()) : NaN;
}

export function textOf(value: unknown): string {
  if (value instanceof Date) return value.toJSON() ?? '';
  return typeof value === 'object' && value !== null ? quote(value) : String(value ?? '');
}

/** As in text files, a column holds numbers if at least half of its filled cells do. */
export function holdsNumbers(sample: unknown[]): boolean {
  const filled = sample.filter((value) => typeof value === 'number' || !isMissing(textOf(value)));
  return (
    filled.length > 0 &&
    2 * filled.filter((value) => typeof value === 'number' || !Number.isNaN(numberOf(value))).length >= filled.length
  );
}

export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

export function positionOf(geometry: unknown): unknown[] | undefined {
  return isObject(geometry) && geometry.type === 'Point' && Array.isArray(geometry.coordinates)
    ? geometry.coordinates
    : undefined;
}

/** Why a geometry cannot be a point, as `Collector.reject` takes it. */
export function geometryFault(geometry: unknown): string | undefined {
  if (positionOf(geometry)) return undefined;
  return isObject(geometry) && geometry.type !== 'Point'
    ? ` is a ${quote(geometry.type)}, not a Point.`
    : ' has no position.';
}

/** The columns of a position, in GeoJSON's order. Degrees are the standard, but many files hold projected coordinates. */
export function positionColumns(
  geometries: unknown[],
  crs: string | undefined,
  { notes, options }: Input,
): { columns: Column[]; coordinates: number[]; metric: Metric } {
  const positions = geometries.map(positionOf).filter((position) => position !== undefined);
  const inRange = positions.filter(([x, y]) => !(Math.abs(numberOf(x)) > 360 || Math.abs(numberOf(y)) > 90));
  const otherSystem = crs !== undefined && !/CRS84|\D(4326|4269|4258|4283|4979|4267|7844)\b/.test(crs);
  const swapped =
    inRange.length < positions.length &&
    positions.every(([y, x]) => Math.abs(numberOf(x)) <= 180 && Math.abs(numberOf(y)) <= 90);
  // Positions that look swapped stay degrees, so that the range check names the first.
  const degrees = !otherSystem && (2 * inRange.length > positions.length || positions.length === 0 || swapped);
  const height = positions.length > 0 && positions.every(({ length }) => length > 2);
  const names = (degrees ? ['longitude', 'latitude', 'altitude'] : ['x', 'y', 'z']).slice(0, height ? 3 : 2);
  if (!degrees && !options.metric && !options.columns) {
    notes.push(
      `${otherSystem ? `Its coordinate system is ${quote(crs)}` : 'Its positions are beyond the range of degrees'}, so they were taken as planar.`,
    );
  }
  const columns = names.map((name) => ({ name, numeric: true }));
  return degrees
    ? { columns, coordinates: [1, 0], metric: 'haversine' }
    : { columns, coordinates: [...names.keys()], metric: 'euclidean' };
}
