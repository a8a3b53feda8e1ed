// What people with bare arrays of vectors need of the command.
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { TWO_GROUPS, workspace } from './run.js';

const BARE = '0,0\n1,0\n3,0\n100,0\n101,0\n102,0\n';
const NAMES = ['ant', 'bee, busy', '=cat', '', 'élan', 'fox'];
const PLACES = 'x,y\n101,0\n50,0\n1,0\n';

describe('--names', () => {
  test.each([
    ['plain lines', NAMES.join('\n')],
    ['a mark, returns and empty lines at the end', `\ufeff${NAMES.join('\r\n')}\r\n\r\n`],
    ['gzipped UTF-16', gzipSync(Buffer.from(`\ufeff${NAMES.join('\n')}\n`, 'utf16le'))],
  ])('names the rows and the clusters: %s', async (_kind, names) => {
    const { json, text } = workspace({ 'in.csv': BARE, names });
    await json('ufl solve in.csv --names names -k 2 --out-labels labels.json --out-facilities open.csv');
    expect(JSON.parse(text('labels.json')).map(({ name }) => name)).toEqual(NAMES);
    expect(text('open.csv')).toContain('bee, busy | ant | =cat');
  });

  test.each([
    ['name\n' + NAMES.join('\n'), /names has 7 lines, but the input has 6 rows.*header/],
    ['ant\n', /names has 1 line, but the input has 6 rows/],
    [Buffer.from('\x93NUMPY\x01\x00v\x00' + ' '.repeat(100), 'latin1'), /names: line 1 holds binary data/],
  ])('refuses a file that does not fit, case %#', async (names, message) => {
    const { shell } = workspace({ 'in.csv': BARE, 'places.csv': PLACES, names });
    const result = await shell('ufl assign in.csv places.csv --names names');
    expect(result).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  });
});

describe('--nearest', () => {
  const files = { 'in.csv': `${TWO_GROUPS}g,,0,1\n`, 'places.csv': PLACES };
  const assign = 'ufl assign in.csv places.csv --skip-invalid --nearest 2';

  test('adds its columns last', async () => {
    const { json, text } = workspace(files);
    await json(`${assign} --out-labels labels.csv --out-rows rows.csv`);
    const lines = text('labels.csv').trim().split('\n');
    expect([0, 1, 7].map((line) => lines[line])).toEqual([
      'name,facility,distance,row,facility_2,distance_2',
      'a,2,1,0,1,50',
      'g,,,6,,',
    ]);
    expect(text('rows.csv').split('\n')[4]).toBe('d,100,0,1,0,1,1,50');
  });

  test('gives an array a row for each input row', async () => {
    const { json, path } = workspace(files);
    await json(`${assign} --out-labels lists.npy`);
    const bytes = new Uint8Array(readFileSync(path('lists.npy')));
    expect(Buffer.from(bytes).toString('latin1')).toContain("'shape': (7, 2)");
    expect([...new Int32Array(bytes.buffer, 128)]).toEqual([2, 1, 2, 1, 2, 1, 0, 1, 0, 1, 0, 1, -1, -1]);
  });

  test('is refused where it cannot hold', async () => {
    const { shell } = workspace(files);
    expect((await shell(`${assign} --out-labels lists.ply`)).stderr).toMatch(/--nearest cannot be written as .ply/);
    expect((await shell(`${assign} --nearest 4`)).stderr).toMatch(/--nearest must be at most/);
  });
});

test('labels on standard output have it to themselves', async () => {
  const { shell } = workspace({ 'in.csv': TWO_GROUPS, 'places.csv': PLACES });
  for (const line of ['ufl assign in.csv places.csv', 'ufl solve - -k 2 --json < in.csv']) {
    const { stdout, stderr } = await shell(`${line} --out-labels -`);
    expect(stdout).toMatch(/^name,facility,distance,row\n([a-f],\d,[\d.e-]+,\d\n){6}$/);
    expect(stderr).toMatch(/Connection cost|connectionCost/);
  }
});

test('after --start, the summary and the facilities say what changed, and the file starts the next solve', async () => {
  const { shell, json, table } = workspace({ 'in.csv': TWO_GROUPS, 'old.csv': 'x,y\n-900,0\n2,0\n' });
  const { stdout } = await shell('ufl solve in.csv -k 2 --start old.csv --out-facilities new.csv');
  expect(stdout).toMatch(/Changes +0 kept, 1 moved, 1 new, 1 closed/);
  expect(table('new.csv')).toMatchObject([
    { change: 'new', origin: null },
    { change: 'moved', origin: 1 },
  ]);
  expect((await json('ufl solve in.csv -k 2 --start new.csv')).changes).toEqual({
    kept: 2,
    moved: 0,
    new: 0,
    closed: 0,
  });
});
