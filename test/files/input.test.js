// Many files as one input, and the files that are written from a stream.
import { appendFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { parseMemory } from '../../src/files/budget.ts';
import { assignFiles, solveFiles } from '../../src/files/index.ts';
import { readPoints } from '../../src/io/index.ts';
import { workspace } from '../cli/run.js';
import { embeddings, fvecs, las, npy, pack, rowsOf } from '../io/files.js';
import { range } from '../support/instances.js';
import { audit, csvOf, groupedRows, npyOf, solveIn, threeFiles } from './inputs.js';

/** On a grid that every format holds exactly, and never 0, which the float16 of the tests lacks. */
const ROWS = groupedRows({ count: 3000, dimensions: 3 }).map((row) =>
  row.map((value) => Math.round(8 * value) / 8 || 1),
);
const SMALL = { k: 12, effort: 'fast', memory: '300kB' };

describe('formats', () => {
  test.each([
    ['float16 .npy', 'npy', (rows) => npyOf(rows, '<f2'), false],
    ['big-endian .npy', 'npy', (rows) => npyOf(rows, '>f8'), false],
    ['float32 beside float64', 'npy', (rows) => npyOf(rows, rows.length === 600 ? '<f8' : '<f4'), false],
    ['LAS', 'las', (rows) => las(rows.length, rows), false],
    ['gzipped .npy', 'npy.gz', (rows) => gzipSync(npyOf(rows)), true],
    ['Parquet', 'parquet', embeddings, true],
    ['fvecs', 'fvecs', fvecs, true],
    ['CSV', 'csv', (rows) => csvOf('x,y,z', rows), true],
    ['JSON', 'json', JSON.stringify, true],
  ])('%s gives the same points', async (_name, extension, encode, isConverted) => {
    const files = threeFiles(ROWS, extension, encode);
    const space = workspace(files);
    const work = new Set();
    const onProgress = () => {
      for (const name of readdirSync(space.folder, { recursive: true })) work.add(name.replace(/.*\//, ''));
    };
    audit(await solveIn(space, Object.keys(files), { ...SMALL, onProgress }), ROWS, SMALL);
    expect(work.has('file-0-coordinates')).toBe(isConverted);
  });

  test('chosen columns and weights are read by range', async () => {
    const weights = ROWS.map((_row, i) => i % 5);
    const space = workspace({ 'a.npy': npyOf(ROWS.map(([x, y, z], i) => [z, weights[i], x, y])) });
    const solution = await solveIn(space, ['a.npy'], { ...SMALL, columns: ['3', '4', '1'], weights: '2' });
    audit(solution, ROWS, { ...SMALL, weights });
  });

  test('a folder is read in natural order, and columns are matched by name', async () => {
    const space = workspace();
    mkdirSync(space.path('set/day=2'), { recursive: true });
    const files = { 'p10.csv': 'b,a\n6,5\n', 'p9.csv': 'a,b\n3,4\n', 'day=2/p.csv': 'a,b\n1,2\n', _SUCCESS: '' };
    for (const [name, text] of Object.entries(files)) writeFileSync(space.path(`set/${name}`), text);
    const { facilities, labels } = await solveIn(space, ['set'], { k: 3 });
    expect(labels.map((label) => rowsOf(facilities)[label].join())).toEqual(['1,2', '3,4', '5,6']);
  });
});

describe('refusals', () => {
  const withRow = (index, row) => npyOf(ROWS.with(index, row));
  test.each([
    [{ 'b.npy': npyOf([[1, 2]]) }, {}, /b\.npy has 2 coordinates .* but .*a\.npy has 3/],
    [{ 'b.npy': withRow(2500, [1, NaN, 2]) }, {}, /b\.npy: row 2,?501\b/],
    [{ 'b.npy': withRow(2500, [0, 0, 0]) }, { metric: 'cosine' }, /b\.npy: row 2,501 has length 0/],
    [{ 'b.npy': npyOf(ROWS).subarray(0, 9000) }, {}, /b\.npy: it is cut short/],
    [{}, { k: 5000 }, /only 3000 points/],
  ])('%#: the message names the place, and nothing is left', async (more, options, message) => {
    const files = { 'a.npy': npyOf(ROWS), ...more };
    const space = workspace(files);
    await expect(solveIn(space, Object.keys(files), { ...SMALL, ...options })).rejects.toThrow(message);
    expect(readdirSync(space.folder)).toEqual(Object.keys(files));
  });

  test('a bad number beyond the first block is found by its row', async () => {
    const data = new Float32Array(400_000 * 2).map((_zero, i) => i % 977);
    data[2 * 390_000 + 1] = Infinity;
    const space = workspace({ 'a.npy': npy("'<f4'", [400_000, 2], Buffer.from(data.buffer)) });
    await expect(solveIn(space, ['a.npy'], { k: 2, memory: '20MB' })).rejects.toThrow(
      /a\.npy: row 390,001 has Infinity as coordinate 2/,
    );
  });

  test.each([
    ['certify', true],
    ['capacity', 5],
    ['start', [[1]]],
    ['timeLimit', 3],
    ['sites', [[1]]],
    ['effort', 'unlimited'],
    ['weights', [1]],
    ['memory', '2 apples'],
    ['redis', 'localhost'],
  ])('%s is refused by name before any reading', async (name, value) => {
    const error = await solveFiles('no-such-file.npy', { [name]: value }).catch((thrown) => thrown);
    expect([error.code, error.message]).toEqual(['invalid-option', expect.stringContaining(name)]);
  });

  test('amounts of memory', () => {
    expect(['2GB', '1.5 g', '512MiB', '100kB', 3e6].map(parseMemory)).toEqual([2e9, 1.5e9, 2 ** 29, 1e5, 3e6]);
    for (const amount of ['2', '-1GB', '', NaN]) expect(() => parseMemory(amount)).toThrow(/memory must be/);
  });

  test.each(['npy', 'csv'])('a .%s file that changes during the run is an error', async (extension) => {
    const name = `a.${extension}`;
    const space = workspace({ [name]: extension === 'npy' ? npyOf(ROWS) : csvOf('x,y,z', ROWS) });
    const onProgress = ({ stage }) => stage === 'improve' && appendFileSync(space.path(name), '\n');
    const options = { ...SMALL, onProgress, outLabels: space.path('labels.csv') };
    await expect(solveIn(space, [name], options)).rejects.toThrow(/changed during the run/);
    expect(readdirSync(space.folder)).toEqual([name]);
  });
});

describe('resuming', () => {
  async function interrupt(space, options, stage) {
    const controller = new AbortController();
    let seen = 0;
    const onProgress = (progress) => progress.stage === stage && ++seen === 4 && controller.abort();
    const call = solveIn(space, ['a.npy'], { ...options, onProgress, signal: controller.signal });
    await expect(call).rejects.toMatchObject({ code: 'aborted', message: expect.stringContaining('is kept in') });
  }

  test.each([
    ['improve', { k: 12 }],
    ['improve', { k: 12, sites: 'points' }],
    ['label', { k: 12 }],
    ['search', { k: 200 }],
  ])('after a stop in %s with %o gives the same result', async (stage, goal) => {
    const space = workspace({ 'a.npy': npyOf(ROWS) });
    const options = { ...SMALL, ...goal };
    const whole = await solveIn(space, ['a.npy'], options);
    await interrupt(space, options, stage);
    const fractions = [];
    const onProgress = ({ stage: now, fraction }) => now === 'sample' && fractions.push(fraction);
    const resumed = await solveIn(space, ['a.npy'], { ...options, onProgress });
    expect([resumed.facilities, resumed.labels, resumed.cost]).toEqual([whole.facilities, whole.labels, whole.cost]);
    expect([whole.stats.resumed, resumed.stats.resumed]).toEqual([false, true]);
    // The sample is not drawn again: its stage starts at its end.
    expect(fractions[0]).toBe(fractions[1]);
    expect(readdirSync(space.folder)).toEqual(['a.npy']);
  });

  test('work on an older input is thrown away', async () => {
    const space = workspace({ 'a.npy': npyOf(ROWS) });
    await interrupt(space, SMALL, 'label');
    const moved = ROWS.map((row) => row.map((value) => 2 * value));
    writeFileSync(space.path('a.npy'), npyOf(moved));
    const solution = await solveIn(space, ['a.npy'], SMALL);
    audit(solution, moved, SMALL);
    expect([solution.stats.resumed, readdirSync(space.folder)]).toEqual([false, ['a.npy']]);
  });
});

describe('the command', () => {
  const named = (count) =>
    range(count, (i) => [`=p${i}`, i % 1000 === 7 ? '' : i % 251, i % 127, 1 + (i % 3), `n${i % 9}`]);
  const tables = (count) => threeFiles(named(count), 'csv', (rows) => csvOf('name,x,y,demand,note', rows));

  test.each(['csv', 'npy', 'json', 'geojson', 'ply'])(
    'streamed assign writes the .%s of a loaded one',
    async (format) => {
      // The largest table is longer than one block of a reader.
      const space = workspace({ ...tables(format === 'csv' ? 140_000 : 4000), 'f.csv': 'name,x,y\nA,9,9\nB,200,90\n' });
      const line = (out) =>
        `ufl assign part-*.csv f.csv --weights demand --skip-invalid --out-labels l${out} --out-facilities f${out}`;
      const loaded = await space.json(line(`1.${format}`));
      const memory = format === 'csv' ? '5MB' : '200kB';
      expect(await space.json(`${line(`2.${format}`)} --memory ${memory} --work-dir .`)).toEqual(loaded);
      for (const kind of 'lf')
        expect(
          readFileSync(space.path(`${kind}2.${format}`)).equals(readFileSync(space.path(`${kind}1.${format}`))),
        ).toBe(true);
    },
  );

  test('facilities at points keep their names and columns', async () => {
    const space = workspace(tables(4000));
    const flags = '-k 9 --sites points --columns x,y --skip-invalid --memory 200kB --out-facilities f.csv';
    expect((await space.json(`ufl solve part-*.csv ${flags}`)).stats.method).toBe('passes');
    const points = named(4000).filter(([, x]) => x !== '');
    expect(space.table('f.csv')).toHaveLength(9);
    for (const { site, site_name: name, x, y, demand, note } of space.table('f.csv'))
      expect([name.slice(1), x, y, demand, note]).toEqual(points[site]);
  });

  test.each(['', '--memory 200kB'])('tiles with different origins are thinned into one LAS file %s', async (memory) => {
    const files = threeFiles(ROWS, 'las', (rows) => las(rows.length, rows));
    files['part-1.las'].set(pack('<f8', [1100]), 155);
    const space = workspace(files);
    await space.json(`ufl solve part-*.las -k 200 --effort fast --sites points --out-facilities thin.las ${memory}`);
    const all = new Set(ROWS.map(([x, y, z], i) => `${i >= 600 && i < 2100 ? x + 1000 : x},${y},${z}`));
    const kept = rowsOf((await readPoints(space.path('thin.las'))).points).map(String);
    expect([new Set(kept).size, kept.filter((row) => !all.has(row))]).toEqual([200, []]);
  });

  test('files that fit take every flag; a streamed input refuses some by name', async () => {
    const space = workspace(threeFiles(ROWS.slice(0, 900), 'csv', (rows) => csvOf('x,y,z', rows)));
    const { points, lowerBound } = await space.json('ufl solve part-*.csv -k 2 --certify --out-rows rows.json');
    expect([points, lowerBound > 0, JSON.parse(space.text('rows.json'))[899].z]).toEqual([900, true, ROWS[899][2]]);
    for (const flag of ['--certify', '--plot a.svg', '--capacity 900']) {
      const { status, stderr } = await space.shell(`ufl solve part-*.csv -k 2 ${flag} --memory 100kB`);
      expect([status, stderr]).toEqual([
        2,
        expect.stringContaining(`${flag.split(' ')[0]} needs all points in memory`),
      ]);
    }
  });

  test.each([
    ['the work folder', 8],
    ['the labels', 100],
  ])('no room for %s loses no earlier output', async (_name, blocks) => {
    const space = workspace({ 'a.npy': npyOf(ROWS), 'l.json': 'old labels', 'f.csv': 'old facilities' });
    const flags = '-k 12 --memory 200kB --work-dir . --out-labels l.json --out-facilities f.csv';
    const { status, stderr } = await space.shell(`ulimit -f ${blocks}; ufl solve a.npy ${flags}`);
    expect([status, stderr]).toEqual([1, expect.stringContaining('cannot be written')]);
    expect([space.text('l.json'), space.text('f.csv')]).toEqual(['old labels', 'old facilities']);
    expect(readdirSync(space.folder, { recursive: true }).filter((name) => name.endsWith('.tmp'))).toEqual([]);
    await space.json(`ufl solve a.npy ${flags}`);
    expect(readdirSync(space.folder)).toEqual(['a.npy', 'f.csv', 'l.json']);
  });
});

test('assignFiles gives each facility its totals, and progress that ends at 1', async () => {
  const space = workspace({ 'a.csv': 'x,w\n0,1\n3,2\n', 'b.csv': 'x,w\n11,4\n' });
  const fractions = [];
  const options = { weights: 'w', onProgress: ({ fraction }) => fractions.push(fraction) };
  const { totals, connectionCost, farthest } = await assignFiles(space.folder, [[1], [10]], options);
  expect([[...totals.counts], [...totals.weights], connectionCost, farthest]).toEqual([[2, 1], [3, 4], 9, 2]);
  expect([fractions.toSorted((a, b) => a - b), fractions.at(-1)]).toEqual([fractions, 1]);
});
