import { drawChart } from 'ufl-webgpu/io';
import type { Loaded } from '../engine/engine.js';
import type { Task } from './activity.js';
import { byId, tableRow } from './dom.js';
import { counted } from './format.js';

const SAMPLE_POINTS = 5000;
const SEEDS = [1, 2, 3];
const MOST_DIMENSIONS = 128;

type Estimate = (size: number, targetDimensions: number, seed: number) => Promise<number | undefined>;

/** The cost of each map to one dimension, in percent of the cost with no map. */
interface Row {
  dimensions: number;
  percents: number[];
}

export function clearCurve(): void {
  byId('curve').hidden = byId('curve-table').hidden = true;
}

/** Measures cost against target dimension, and draws the chart as it grows. */
export function measureCurve({ count, dimensions: columns, metric }: Loaded, estimate: Estimate): Task {
  const full = metric === 'haversine' ? 3 : columns;
  const size = Math.min(count, SAMPLE_POINTS);
  const targets = [1, 2, 3, 4, 8, 16, 32, 64, MOST_DIMENSIONS].filter((dimensions) => dimensions < full);
  return async (isCurrent) => {
    const whole = await estimate(size, full, 1);
    if (whole === undefined) return false;
    const distances =
      metric === 'haversine'
        ? ', by straight lines through the globe'
        : metric === 'manhattan'
          ? ', by Euclidean distance'
          : '';
    byId('curve-caption').textContent =
      `Estimated from ${size < count ? 'a sample of ' : ''}${counted(size, 'point')}${distances}.`;
    const rows: Row[] = [{ dimensions: full, percents: [100] }];
    showCurve(rows);
    for (const dimensions of targets) {
      const percents = [];
      for (const seed of SEEDS) {
        const cost = isCurrent() ? await estimate(size, dimensions, seed) : undefined;
        if (cost === undefined) return false;
        percents.push((100 * cost) / whole);
      }
      rows.splice(-1, 0, { dimensions, percents });
      showCurve(rows);
    }
    return true;
  };
}

function showCurve(rows: Row[]): void {
  const mean = (values: number[]): number => values.reduce((sum, value) => sum + value) / values.length;
  const chart = drawChart({
    title: 'The optimal cost after a random map',
    x: { label: 'Target dimension', log: true },
    y: { label: 'Percent of the cost with no map' },
    series: [
      {
        name: `Mean of ${SEEDS.length} maps`,
        points: rows.map(({ dimensions, percents }) => [dimensions, mean(percents)]),
      },
      {
        name: 'Each map',
        style: 'dots',
        points: rows
          .slice(0, -1)
          .flatMap(({ dimensions, percents }) => percents.map((percent) => [dimensions, percent] as const)),
      },
      {
        name: 'No map',
        style: 'dashed',
        points: [
          [1, 100],
          [rows[rows.length - 1].dimensions, 100],
        ],
      },
    ],
  });
  byId<HTMLImageElement>('chart').src = `data:image/svg+xml,${encodeURIComponent(chart)}`;
  const cells = ({ percents }: Row): string[] =>
    [mean(percents), Math.min(...percents), Math.max(...percents)].map((percent) => `${percent.toFixed(1)}%`);
  byId('curve-rows').replaceChildren(...rows.map((row) => tableRow(String(row.dimensions), cells(row))));
  byId('curve').hidden = byId('curve-table').hidden = false;
}
