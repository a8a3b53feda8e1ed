// The made-up files in `shared/cases`, each with its right reading.
import { describe, expect, test } from 'vitest';
import { readCosts, readPoints } from '../../src/io/index.ts';
import { hasSharedData, sharedPath } from '../support/shared-data.js';
import { rowsOf } from './files.js';

const pathOf = (name) => sharedPath(`../cases/files/${name}`);
const near = (row) => row.map((value) => expect.closeTo(value, 4));

describe.runIf(hasSharedData())('cases', () => {
  test.each([
    ['a.npz', 'euclidean', 3, [1, 2, 3]],
    ['address.csv', 'euclidean', 2, [1, 2]],
    ['de.csv', 'haversine', 3, [52.52, 13.405]],
    ['dictvec.json', 'euclidean', 3, [0.1, 0.2, 0.3, 0.4]],
    ['dms.csv', 'haversine', 3, [52.52, 13.405]],
    ['emb-cell.csv', 'euclidean', 3, [0.1, 0.2, 0.3]],
    ['esri.json', 'haversine', 2, [52.5, 13.4]],
    ['geoparquet-native.parquet', 'haversine', 3, [52.5, 13.4]],
    ['geoparquet-polygons.parquet', 'haversine', 3, [52.33333, 13.33333], 'centroid'],
    ['glove.txt', 'euclidean', 5, [0.1, 0.2, 0.3]],
    ['hash-rows.csv', 'haversine', 3, [52.5, 13.4]],
    ['intptlat.tsv', 'haversine', 3, [18.180555, -66.749961]],
    ['las-degrees.las', 'euclidean', 4, [10, 50, 100], '--metric haversine'],
    ['latlon-cell.csv', 'haversine', 3, [52.52, 13.4]],
    ['latlon.tsv', 'haversine', 3, [52.52, 13.4]],
    ['mesh.obj', 'euclidean', 4, [0, 0, 0]],
    ['organised.pcd', 'euclidean', 3, [0, 0, 1], 'Skipped 1 of 4'],
    ['pandas-named.json', 'haversine', 3, [52.52, 13.4]],
    ['polygon.geojson', 'haversine', 1, [52.03333, 13.1], 'centroid'],
    ['sites-de.csv', 'haversine', 2, [52.5, 13.4]],
    ['survey.xyz', 'euclidean', 3, [5000.1, 2000.2, 101.5]],
    ['w2v.vec', 'euclidean', 3, [0.1, 0.2, 0.3, 0.4]],
    ['xy-degrees.csv', 'euclidean', 3, [13.405, 52.52], '--metric haversine'],
  ])('%s', async (name, metric, count, first, note = '') => {
    const file = await readPoints(pathOf(name));
    const rows = rowsOf(file.points);
    expect([file.metric, rows.length, rows[0]]).toEqual([metric, count, near(first)]);
    expect(file.notes.join()).toContain(note);
  });

  test.each([
    ['multipoint.geojson', 'demand', 300],
    ['money.csv', 'sales', 4000],
  ])('the weights of %s', async (name, column, total) => {
    const { weights } = await readPoints(pathOf(name), { weights: column });
    expect(weights.reduce((a, b) => a + b)).toBeCloseTo(total, 9);
  });

  test.each([
    ['od-long.csv', [9, 11]],
    ['od-numbered.csv', [420, 240]],
    ['pmed.txt', [87, 123, 76, 76]],
    ['costs-blank.csv', [Infinity, Infinity]],
    ['costs-dash.csv', [14, 9, 13]],
    ['costs-numeric-clients.csv', [19, 20]],
    ['costs-pandas.csv', [13, 14]],
    ['ufllib.txt', [13, 14]],
  ])('the cost of each site alone in %s', async (name, sums) => {
    const rows = rowsOf((await readCosts(pathOf(name))).costs);
    expect(rows[0].map((_cost, site) => rows.reduce((sum, row) => sum + row[site], 0))).toEqual(sums);
  });

  test.each([
    ['costs-forbid.csv', readCosts, 'line 3, column 2 (North): "x"'],
    ['splat-compressed.ply', readPoints, 'packed'],
    ['nested.json.gz', readPoints, '100 levels'],
    ['blank.csv.gz', readPoints, 'empty lines'],
  ])('%s is refused', async (name, read, cause) => {
    await expect(read(pathOf(name))).rejects.toThrow(cause);
  });
});
