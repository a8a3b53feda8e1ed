import { readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { TABLES } from '../io/files.js';
import { TWO_GROUPS, workspace } from './run.js';

const near = (value) => expect.closeTo(value, 4);
const COMMANDS = readdirSync(new URL('../../src/cli/commands', import.meta.url)).map((file) => file.replace('.ts', ''));

test.each(COMMANDS)('the help of %s has an example that uses its own flags', async (name) => {
  const { status, stdout } = await workspace().shell(`ufl ${name} --help`);
  const [usage, examples = ''] = stdout.split(/\nExamples?:\n/);
  const uses = examples.match(new RegExp(`ufl ${name}\\b[^|&\n]*`, 'g'));
  expect([status, uses?.length > 0]).toEqual([0, true]);
  for (const flag of uses.join(' ').match(/(?<= )--?[a-z][a-z-]*/g) ?? [])
    expect(usage).toMatch(new RegExp(` ${flag}[ ,\n]`));
});

describe('solve', () => {
  test('says what became of each column, and writes files that agree with the summary', async () => {
    const { shell, table, text } = workspace({ 'in.csv': `${TWO_GROUPS}"two\nlines",,0,1\n` });
    const { status, stdout, stderr } = await shell(
      'ufl solve in.csv -f 10 --skip-invalid --out-facilities f.csv --out-labels l.csv --plot p.svg',
    );
    expect([status, stderr]).toEqual([
      0,
      'ufl: in.csv: Skipped 1 of 7 rows, first line 8, column 2 (x): the cell is empty.\n',
    ]);
    for (const line of [
      /6 points in 2 dimensions, 1 row skipped/,
      /Coordinates +x, y \(euclidean\)/,
      /Not used +demand/,
      /Cost +25 = 20 opening \+ 5 connection/,
    ])
      expect(stdout).toMatch(line);
    const [facilities, labels] = [table('f.csv'), table('l.csv')];
    expect(labels.map(({ name, facility }) => [name, facilities[facility]?.x])).toEqual([
      ...[...'abcdef'].map((name, row) => [name, near(row < 3 ? 1 : 101)]),
      ['two\nlines', undefined],
    ]);
    expect(text('p.svg')).toContain('2 facilities for 6 points');
  });

  test('--json has the fields of a solution, from gzip on standard input', async () => {
    const result = await workspace({ 'in.csv': TWO_GROUPS }).json(
      'gzip < in.csv | ufl solve - --opening-cost 10 --weights demand --sites points --certify --seed 7',
    );
    expect(result).toMatchObject({
      count: 2,
      openingCost: 10,
      connectionCost: 7,
      cost: 27,
      backend: 'cpu',
      seed: 7,
      points: 6,
      dimensions: 2,
      stats: { seconds: { solve: expect.any(Number) } },
    });
    expect(result.lowerBound).toBeLessThanOrEqual(27);
    expect(result.gap).toBeCloseTo(27 / result.lowerBound - 1, 12);
  });

  test('takes priced sites and existing facilities from files that are laid out otherwise', async () => {
    const { json, table } = workspace({
      'in.csv': TWO_GROUPS,
      'sites.csv': 'Rent;Y;X;Plot\n50;0;101;dear\n2,5;0;100;cheap\n9;0;1;spare\n',
      'open.json': '[{"name":"HQ","x":0,"y":0}]',
    });
    expect(
      await json(
        'ufl solve in.csv --sites sites.csv --site-prices rent --existing open.json --out-facilities f.csv --out-labels l.csv',
      ),
    ).toMatchObject({ count: 2, cost: 9.5 });
    expect(table('f.csv')).toMatchObject([
      { site: null, site_name: 'HQ', existing: 1 },
      { x: 100, site: 1, site_name: 'cheap', existing: 0 },
    ]);
    expect(
      table('l.csv')
        .map((row) => row.site_name)
        .join(),
    ).toBe('HQ,HQ,HQ,cheap,cheap,cheap');
  });

  test.each([
    ['', (6371.0088 * Math.PI) / 2],
    ['--metric manhattan', 90 + 45],
  ])('latitude and longitude with "-k 1 %s"', async (flags, cost) => {
    expect(await workspace({ 'in.csv': 'lon,lat\n0,0\n90,45\n' }).json(`ufl solve in.csv -k 1 ${flags}`)).toMatchObject(
      { count: 1, openingCost: 0, cost: expect.closeTo(cost, 2) },
    );
  });

  test.each([
    ['named.csv', '-f 2.5', 5.5],
    ['bare.npy', '-k 2', 1],
    ['cap.txt', '', 10],
  ])('--matrix reads %s', async (name, flags, cost) => {
    expect(await workspace(TABLES).json(`ufl solve ${name} --matrix ${flags}`)).toMatchObject({ cost, points: 3 });
  });

  test('--matrix matches prices to sites by name, and takes existing sites by number', async () => {
    const { json, table } = workspace({
      ...TABLES,
      'prices.csv': 'site,rent\nC,0.5\nA,9\nB,9\n',
      'open.csv': 'site\n1\n',
    });
    expect(
      (
        await json(
          'ufl solve named.csv --matrix --sites prices.csv --site-prices rent --existing open.csv --out-labels l.csv',
        )
      ).cost,
    ).toBe(1.5);
    expect(table('l.csv').map((row) => row.client + row.site_name)).toEqual(['uB', 'vB', 'wC']);
  });

  test('--explain names the steps that ran', async () => {
    const { shell } = workspace();
    const { stdout } = await shell('ufl sample -n 300 -d 2 | ufl solve - -k 3 --explain');
    expect(stdout.match(/(?<=^Step \d +)\w+(?=, as )/gm)).toEqual(['parts', 'finish', 'exchange']);
  });

  test('--method and its parameters reach the solver', async () => {
    const { json } = workspace();
    const { stats } = await json(
      'ufl sample -n 300 -d 20 | ufl solve - -f 1 --method paper --epsilon 0.5 --kappa 3 --target-dimensions 6',
    );
    expect(stats.targetDimensions).toBe(6);
    expect(stats.parts).toBeGreaterThan(1);
  });
});

test('assign gives new points the facilities that solve wrote', async () => {
  const { shell, json, table } = workspace({ 'in.csv': TWO_GROUPS, 'new.csv': 'id,y,x\n7,4,4\n8,0,99\n' });
  await shell('ufl solve in.csv -k 2 --sites points --out-facilities f.csv');
  expect(await json('ufl assign new.csv f.csv --out-labels l.csv')).toMatchObject({
    count: 2,
    connectionCost: near(7),
  });
  expect(table('l.csv')).toMatchObject([
    { id: 7, site_name: 'b', distance: near(5) },
    { id: 8, site_name: 'e', distance: near(2) },
  ]);
});

test('sweep prints a table, and writes it and a chart', async () => {
  const { shell, table, text } = workspace({ 'in.csv': TWO_GROUPS });
  const { stdout } = await shell(
    'ufl sweep in.csv --sites points --from 0.1 --to 1000 --steps 3 --out t.csv --plot t.svg',
  );
  expect(table('t.csv').map(Object.values)).toEqual([
    [0.1, 6, 0, near(0.6)],
    [10, 2, 5, 25],
    [1000, 1, 299, 1299],
  ]);
  expect(stdout).toMatch(/^ +1,000 +1 +299 +1,299$/m);
  expect(text('t.svg')).toContain('Facilities by price');
});

test('sample writes the same points to a file and to a pipe that closes early', async () => {
  const { shell, text } = workspace();
  await shell('ufl sample s.csv -n 3 --shape manifold --seed 5');
  expect(await shell('ufl sample -n 50000 --shape manifold --seed 5 | head -n 4')).toEqual({
    status: 0,
    stdout: text('s.csv'),
    stderr: '',
  });
});

test.each([
  ['solve missing.csv', 'missing.csv: there is no such file'],
  ['solve in.csv --columns x,name', 'in.csv: line 2, column 1 (name): "a" is not a number'],
  ['solve in.csv -k 2 -f 1', 'cannot be used with'],
  ['solve in.csv -f 1,000', 'without commas'],
  ['solve in.csv -k 7', 'only 6'],
  ['solve in.csv --sites point', '--sites takes anywhere, points or a file'],
  ['solve in.csv --method paper --epsilon 2', '--epsilon must be'],
  ['solve in.csv --existing bare.npy', 'bare.npy has 3 coordinates'],
  ['solve named.csv --matrix --plot p.svg', '--plot needs coordinates'],
  ['sweep in.csv --from 1', '--from and --to'],
])('"%s" exits with 2 and names the cause', async (line, message) => {
  const result = await workspace({ 'in.csv': TWO_GROUPS, ...TABLES }).shell(`ufl ${line}`);
  expect(result).toEqual({ status: 2, stdout: '', stderr: expect.stringContaining(message) });
  expect(result.stderr).toMatch(/^ufl: .*\n(Add --help.*\n)?$/);
});
