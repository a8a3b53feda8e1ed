import Papa from 'papaparse';
import { describe, expect, test } from 'vitest';
import { drawChart, encodeFacilities, encodeLabels, encodePoints, samplePoints } from '../../src/io/index.ts';
import { join, read, rowsOf } from './files.js';

const bytesOf = (pieces) => join(...pieces);
const textOf = (pieces) => bytesOf(pieces).toString();

const file = await read('name,lon,lat,w\na,10,50,1\nb,,51,1\nc,12,52,3\nd,-9,38,2\n', {
  skipInvalid: true,
  weights: 'w',
});
const solution = {
  count: 2,
  facilities: { data: Float64Array.of(38, -9, 52, 12), dimensions: 2 },
  labels: Uint32Array.of(1, 1, 0),
  distances: Float64Array.of(8, 0, 0),
};

describe('results', () => {
  test('CSV labels keep a line for each row of the input', () => {
    expect(textOf(encodeLabels(solution, 'csv', file))).toBe(
      'name,facility,distance,row\na,1,8,0\nb,,,1\nc,1,0,2\nd,0,0,3\n',
    );
  });

  test('facilities carry their count, weight and weighted mean distance', () => {
    expect(JSON.parse(textOf(encodeFacilities(solution, 'json', file)))).toEqual([
      { facility: 0, lat: 38, lon: -9, count: 1, weight: 2, mean_distance: 0, nearest_names: 'd' },
      { facility: 1, lat: 52, lon: 12, count: 2, weight: 4, mean_distance: 2, nearest_names: 'c | a' },
    ]);
  });

  test('sites and existing facilities are named in both tables', () => {
    const context = { ...file, siteName: (site) => `site ${site}`, existing: { count: 1, name: () => 'HQ' } };
    const atSites = { ...solution, sites: Int32Array.of(-1, 5) };
    expect(textOf(encodeFacilities(atSites, 'csv', context))).toBe(
      'facility,lat,lon,site,site_name,existing,count,weight,mean_distance,nearest_names\n0,38,-9,,HQ,1,1,2,0,d\n1,52,12,5,site 5,0,2,4,2,c | a\n',
    );
    expect(
      JSON.parse(textOf(encodeLabels(atSites, 'geojson', context))).features.map(
        ({ properties }) => properties.site_name,
      ),
    ).toEqual(['site 5', null, 'site 5', 'HQ']);
  });

  test('GeoJSON puts longitude first, and a skipped row has no geometry', () => {
    const positions = (pieces) =>
      JSON.parse(textOf(pieces)).features.map(({ geometry }) => geometry && geometry.coordinates);
    expect(positions(encodeLabels(solution, 'geojson', file))).toEqual([[10, 50], null, [12, 52], [-9, 38]]);
    expect(positions(encodeFacilities(solution, 'geojson', file))).toEqual([
      [-9, 38],
      [12, 52],
    ]);
  });

  test('.npy labels are int32 after an aligned header, with -1 for a skipped row', () => {
    const bytes = bytesOf(encodeLabels(solution, 'npy', file));
    const start = 10 + bytes.readUInt16LE(8);
    expect([start % 64, bytes.toString('latin1', 10, start).trim()]).toEqual([
      0,
      "{'descr': '<i4', 'fortran_order': False, 'shape': (4,), }",
    ]);
    expect([0, 1, 2, 3].map((row) => bytes.readInt32LE(start + 4 * row))).toEqual([1, -1, 1, 0]);
  });

  test('PLY colours points by cluster', async () => {
    const bytes = bytesOf(encodeLabels(solution, 'ply', file));
    const [first, second, third] = rowsOf(
      (await read(bytes, { columns: ['facility', 'red', 'green', 'blue'] })).points,
    );
    expect([first[0], third[0], second]).toEqual([1, 0, first]);
    expect(third.slice(1)).not.toEqual(first.slice(1));
  });

  test.each(['csv', 'npy', 'json', 'geojson'])(
    'facilities written as %s read back as the same points',
    async (format) => {
      for (const context of [file, { columns: ['count', 'b'] }].slice(0, format === 'geojson' ? 1 : 2)) {
        expect((await read(bytesOf(encodeFacilities(solution, format, context)))).points).toEqual(solution.facilities);
      }
    },
  );

  test('text that a spreadsheet would run stays text', () => {
    const names = ['=1+1', '+SUM(A1)', '-2+3', '@SUM(A1)', ' =A1', '\t=A1', 'a;=A1', 'x,"y"\nz', '-12'];
    const assignment = { labels: new Uint32Array(names.length), distances: new Float64Array(names.length) };
    const text = textOf(encodeLabels(assignment, 'csv', { names: { column: '=name', at: (row) => names[row] } }));
    const cells = Papa.parse(text, { delimiter: ',', skipEmptyLines: true }).data.map(([cell]) => cell);
    expect(cells).toEqual(["'=name", ...names.slice(0, 6).map((name) => `'${name}`), ...names.slice(6)]);
    expect(text).toContain('"a;=A1"');
  });

  test('a format that cannot hold the points is refused', () => {
    expect(() => encodePoints(samplePoints({ count: 1, dimensions: 4 }), 'geojson')).toThrow(
      '2 or 3 coordinates, but these have 4',
    );
  });
});

describe('pictures', () => {
  test.each([
    [[]],
    [[[5, 5]]],
    [
      [
        [1, 0],
        [1e9, 3],
      ],
    ],
  ])('a chart of %j has finite positions and escaped text', (points) => {
    const svg = drawChart({
      title: 'a < b',
      x: { label: 'x', log: true },
      y: { label: 'y', log: true },
      series: [{ name: '&', points }],
    });
    expect(svg).not.toMatch(/NaN|Infinity|a < b|>&</);
  });
});

describe('samples', () => {
  test.each(['blobs', 'manifold'])('%s follow the seed, and a larger count only adds rows', (shape) => {
    const sample = (count, seed) => samplePoints({ shape, count, seed, dimensions: 5 }).data;
    expect(sample(30, 1).subarray(0, 50)).toEqual(sample(10, 1));
    expect(sample(10, 2)).not.toEqual(sample(10, 1));
  });

  test('blobs have the number of centres and the spread that were asked for', () => {
    const [centres, noisy] = [0, 0.5].map((noise) => samplePoints({ count: 5000, clusters: 7, noise }));
    expect(new Set(rowsOf(centres).map(String)).size).toBe(7);
    expect(
      Math.sqrt(noisy.data.reduce((sum, value, i) => sum + (value - centres.data[i]) ** 2, 0) / 10_000),
    ).toBeCloseTo(0.5, 1);
  });

  test('CSV gives float32 samples back exactly', async () => {
    const points = samplePoints({ count: 500, dimensions: 6 });
    expect(Float32Array.from((await read(bytesOf(encodePoints(points, 'csv')))).points.data)).toEqual(points.data);
  });
});
