// Candidate sites and existing facilities, each from a file of its own.
import type { Matrix } from 'ufl-webgpu';
import { readPoints, type ReadOptions } from 'ufl-webgpu/io';
import { pointNamer } from '../../src/io/write/results.js';
import { rowOf } from '../../src/problem/points.js';
import type { Dataset } from './dataset.js';

export type PlaceRole = 'candidates' | 'existing';

export interface PlaceSource {
  file: File;
  capacityColumn?: string;
}

export interface PlaceList {
  points: Matrix;
  nameOf?: (index: number) => string;
  capacities?: Float64Array;
}

/** One place, and its index in the list that it came from. */
export interface Place {
  row: number[];
  name?: string;
  capacity?: number;
  index?: number;
}

export function placeIn({ points, nameOf, capacities }: PlaceList, index: number): Place {
  return { row: Array.from(rowOf(points, index)), name: nameOf?.(index), capacity: capacities?.[index], index };
}

export function pointsAsPlaces({ points, names, skipped = new Uint32Array() }: Dataset): PlaceList {
  return { points, nameOf: pointNamer({ points, names, skipped }) };
}

/** Reads places with their columns lined up with those of the points. `spare` are the file's other numeric columns. */
export async function loadPlaces(
  { file, capacityColumn }: PlaceSource,
  { columns, metric, points }: Dataset,
  monitor: Pick<ReadOptions, 'signal'>,
): Promise<PlaceList & { spare: string[] }> {
  const read = await readPoints(file, { preferredColumns: columns, metric, weights: capacityColumn, ...monitor });
  if (read.points.dimensions !== points.dimensions || (read.metric === 'haversine' && metric !== 'haversine')) {
    const theirs = read.columns.slice(0, 6).join(', ');
    const ours = columns?.slice(0, 6).join(', ') ?? `${points.dimensions} without names`;
    throw new Error(`${file.name} has the coordinates ${theirs}, but the points have ${ours}. Give both the same.`);
  }
  return {
    points: read.points,
    nameOf: pointNamer(read),
    capacities: capacityColumn === undefined ? undefined : read.weights,
    spare: read.numeric.filter((name) => !read.columns.includes(name)),
  };
}
