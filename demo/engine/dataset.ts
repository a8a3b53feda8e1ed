import type { Matrix, Metric } from 'ufl-webgpu';
import { readPoints, samplePoints, type PointFile, type ReadOptions } from 'ufl-webgpu/io';
import { rowCount, selectRows } from '../../src/problem/points.js';
import type { PresetName } from '../presets.js';
import { scan } from './scan.js';

export type Source = { preset: PresetName; size: number } | { file: File; options: ReadOptions };

/** What the solver takes. */
export interface Input {
  points: Matrix;
  metric: Metric;
  weights?: Float64Array;
}

export type Dataset = Input & Partial<PointFile> & { loadName?: string; source?: string };
type Monitor = Pick<ReadOptions, 'signal' | 'onProgress'>;

export async function loadDataset(source: Source, monitor: Monitor): Promise<Dataset> {
  if ('file' in source) {
    const file = await readPoints(source.file, { ...source.options, ...monitor });
    return { ...file, metric: source.options.metric ?? file.metric, loadName: source.options.weights };
  }
  const { preset, size } = source;
  if (preset === 'cities') return largestCities(size, monitor);
  return {
    points: preset === 'scan' ? scan(size) : samplePoints({ shape: 'manifold', count: size, dimensions: 256 }),
    metric: 'euclidean',
  };
}

async function largestCities(count: number, monitor: Monitor): Promise<Dataset> {
  const response = await fetch('cities.csv', { signal: monitor.signal });
  if (!response.ok) throw new Error(`The cities could not be fetched (status ${response.status}).`);
  const file = await readPoints(await response.blob(), { name: 'cities.csv', weights: 'population', ...monitor });
  return {
    ...file,
    points: { data: file.points.data.subarray(0, 2 * count), dimensions: 2 },
    weights: file.weights?.subarray(0, count),
    loadName: 'population',
    source: 'Cities: GeoNames, CC BY 4.0',
  };
}

/** The given rows, made heavier to stand for all of them, so that a price keeps its meaning. */
export function sampleOf({ points, metric, weights }: Input, rows: Uint32Array): Input {
  const factor = rowCount(points) / rows.length;
  if (factor === 1) return { points, metric, weights };
  return {
    points: selectRows(points, rows),
    metric,
    weights: Float64Array.from(rows, (row) => factor * (weights?.[row] ?? 1)),
  };
}
