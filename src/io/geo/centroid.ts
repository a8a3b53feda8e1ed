// The centre of mass of a GeoJSON geometry, in the plane of its coordinates.
import { isObject, numberOf } from '../table/values.js';
import { wrapLongitude } from './crs.js';

type Vertex = [x: number, y: number];

/** A piece of a geometry. Only the pieces of the highest dimension count: areas, else lines, else points. */
type AddPiece = (dimension: 0 | 1 | 2, mass: number, x: number, y: number) => void;

const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);

/** Undefined for an empty or malformed geometry. With `degrees`, a shape may lie across the date line. */
export function centroidOf(geometry: unknown, degrees: boolean): Vertex | undefined {
  const sums = [0, 1, 2].map(() => ({ mass: 0, x: 0, y: 0 }));
  const add: AddPiece = (dimension, mass, x, y) => {
    sums[dimension].mass += mass;
    sums[dimension].x += mass * x;
    sums[dimension].y += mass * y;
  };
  // Vertices are measured from the first, so that large offsets cost no digits.
  let origin: Vertex | undefined;
  const vertexOf = (position: unknown): Vertex => {
    const [x, y] = [numberOf(listOf(position)[0]), numberOf(listOf(position)[1])];
    origin ??= [x, y];
    return [degrees ? wrapLongitude(x - origin[0]) : x - origin[0], y - origin[1]];
  };
  addGeometry(geometry, (path) => listOf(path).map(vertexOf), add);

  const sum = sums.findLast(({ mass }) => mass > 0);
  if (!sum || !origin) return undefined;
  const [x, y] = [origin[0] + sum.x / sum.mass, origin[1] + sum.y / sum.mass];
  if (!Number.isFinite(x + y)) return undefined;
  return [degrees ? wrapLongitude(x) : x, y];
}

function addGeometry(geometry: unknown, verticesOf: (path: unknown) => Vertex[], add: AddPiece): void {
  if (!isObject(geometry)) return;
  const type = String(geometry.type);
  for (const member of listOf(geometry.geometries)) addGeometry(member, verticesOf, add);
  const parts = type.startsWith('Multi') ? listOf(geometry.coordinates) : [geometry.coordinates];
  for (const part of parts) {
    if (type.endsWith('Point')) addPath(verticesOf([part]), add);
    else if (type.endsWith('LineString')) addPath(verticesOf(part), add);
    else if (type.endsWith('Polygon')) listOf(part).forEach((ring, i) => addRing(verticesOf(ring), i > 0, add));
  }
}

function addPath(vertices: Vertex[], add: AddPiece): void {
  vertices.forEach(([x, y], i) => {
    const [lastX, lastY] = vertices[Math.max(0, i - 1)];
    add(0, 1, x, y);
    add(1, Math.hypot(x - lastX, y - lastY), (x + lastX) / 2, (y + lastY) / 2);
  });
}

function addRing(vertices: Vertex[], isHole: boolean, add: AddPiece): void {
  addPath(vertices, add);
  const sign = Math.sign(signedArea(vertices)) * (isHole ? -1 : 1);
  vertices.forEach(([x, y], i) => {
    const [nextX, nextY] = vertices[(i + 1) % vertices.length];
    add(2, (sign * (x * nextY - nextX * y)) / 2, (x + nextX) / 3, (y + nextY) / 3);
  });
}

/** Positive for a ring that runs anticlockwise. */
export function signedArea(ring: number[][]): number {
  let area = 0;
  ring.forEach(([x, y], i) => {
    const [nextX, nextY] = ring[(i + 1) % ring.length];
    area += (x * nextY - nextX * y) / 2;
  });
  return area;
}
