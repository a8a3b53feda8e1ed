// Draws the parts on the sample: cells around random rows, grouped by the paper's partition (Algorithms 1 and 3).
import { extentOf } from '../../decompose/extent.js';
import { decompose } from '../../decompose/index.js';
import { allItems } from '../../problem/groups.js';
import { GEOMETRIES, lengthBetween } from '../../problem/metrics.js';
import { copyRows } from '../../problem/points.js';
import { sampleBySize } from '../../solve/layout/sample.js';
import { PARTS } from '../parameters.js';
import { attachRows, centresOf, firstRows, nearestOfRows, placesOf } from '../tasks/cloud.js';
import type { Cells } from '../tasks/scatter.js';
import type { Name } from '../work/folder.js';
import type { Job } from './outcome.js';
import { loadSample, type Sample } from './sample.js';

/** A cell's value is its estimated number of rows, as it is memory that bounds a part here. */
export function drawCells(job: Job, sample: Sample, mostRows: number): Promise<Name<Cells>> {
  const { coordinator, dataset } = job;
  const { metric, dimensions } = dataset;
  const { norm } = GEOMETRIES[metric];
  const stage = { title: 'split', name: 'cells', share: 0.005 };
  return coordinator.here<Cells>(stage, { count: sample.size, dimensions }, async (session) => {
    const { backend, random, run } = session;
    const { points, shares } = loadSample(job, sample);
    const prepared = await attachRows(session, { points, weights: shares }, metric);
    const wanted = Math.min((PARTS.cellsPerPart * dataset.points) / mostRows, sample.size / PARTS.rowsPerCell);
    const rowOfPoint = firstRows(prepared);
    const pivots: number[] = [];
    sampleBySize(prepared.cloud.weights, Math.ceil(wanted) + 1, random, (point) => pivots.push(rowOfPoint[point]));
    const places = placesOf(copyRows(points, pivots), metric);
    const centres = centresOf(places);

    const values = new Float64Array(pivots.length);
    (await nearestOfRows(prepared, centres)).labels.forEach((cell, row) => (values[cell] += shares[row]));
    const distance = (a: number, b: number): number => lengthBetween(norm, centres, a, centres, b);
    const diameter = extentOf(allItems(pivots.length), distance) || 1;
    const sizes = { kappa: PARTS.fill.least * mostRows, largest: PARTS.fill.most * mostRows };
    const { partOf, count } = await backend.withBalls(centres, norm, (balls) =>
      decompose({ balls, distance, diameter, values, ...sizes, random, run }),
    );
    return { ...places, partOfCell: partOf, parts: count };
  });
}
