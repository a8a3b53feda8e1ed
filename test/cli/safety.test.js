import { once } from 'node:events';
import { chmodSync, existsSync, linkSync, lstatSync, readdirSync, statSync, symlinkSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { TWO_GROUPS, workspace } from './run.js';

describe('outputs', () => {
  test.each([
    'in.csv --out-labels ./in.csv',
    'in.csv --out-labels soft.csv',
    'in.csv --out-facilities hard.csv',
    '- --out-labels in.csv < in.csv',
    'other.csv --existing in.csv --out-facilities in.csv',
  ])('never overwrite an input: %s', async (words) => {
    const { path, shell, text } = workspace({ 'in.csv': TWO_GROUPS, 'other.csv': TWO_GROUPS });
    symlinkSync('in.csv', path('soft.csv'));
    linkSync(path('in.csv'), path('hard.csv'));
    expect(await shell(`ufl solve ${words}`)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('inputs are never overwritten'),
    });
    expect(text('in.csv')).toBe(TWO_GROUPS);
  });

  test.each([
    ['--out-labels nowhere/l.csv', 'its folder does not exist'],
    ['--out-labels l.csv --out-facilities ./l.csv', 'two outputs'],
    ['--out-labels l.txt', 'must end in .csv'],
  ])('are checked before the input is read: %s', async (flags, message) => {
    const { folder, shell } = workspace();
    expect(await shell(`ufl solve missing.csv ${flags}`)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(message),
    });
    expect(readdirSync(folder)).toEqual([]);
  });

  test('replace a file in one step, and keep its mode and a link to it', async () => {
    const { path, shell, text, table } = workspace({ 'in.csv': TWO_GROUPS, 'l.csv': 'old' });
    chmodSync(path('l.csv'), 0o640);
    symlinkSync('l.csv', path('link.csv'));
    linkSync(path('l.csv'), path('held.csv'));
    await shell('ufl solve in.csv -k 1 --out-labels link.csv');
    expect([
      table('l.csv').length,
      text('held.csv'),
      statSync(path('l.csv')).mode & 0o777,
      lstatSync(path('link.csv')).isSymbolicLink(),
    ]).toEqual([6, 'old', 0o640, true]);
  });

  test('stay whole when a write fails half way', async () => {
    const { folder, shell, text } = workspace({ 'in.csv': '1,2\n3,4\n'.repeat(500), 'f.csv': 'old', 'l.csv': 'old' });
    const result = await shell('ulimit -f 2; ufl solve in.csv -k 1 --out-facilities f.csv --out-labels l.csv');
    expect(result).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^ufl: l.csv cannot be written: .*left as it was.\n$/),
    });
    expect([text('f.csv'), text('l.csv'), readdirSync(folder).sort()]).toEqual([
      'old',
      'old',
      ['f.csv', 'in.csv', 'l.csv'],
    ]);
  });

  test.runIf(existsSync('/dev/full'))('name a full disk', async () => {
    const { shell } = workspace();
    expect(await shell('ufl sample > /dev/full')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('the disk is full'),
    });
  });
});

/** Stands in for a terminal, whose progress bar also shows when the search has begun. */
const ON_A_TERMINAL = 'export TERM=xterm NODE_OPTIONS="--import data:text/javascript,process.stderr.isTTY=true";';

test('Ctrl-C writes the best solution so far and says so, under a progress bar', async () => {
  const { shell, table } = workspace();
  await shell('ufl sample in.csv -n 30000');
  const running = shell(
    `${ON_A_TERMINAL} ufl solve in.csv -f 0.05 --effort best --out-facilities f.csv --out-labels l.csv`,
  );
  for (let shown = ''; !/[█░]{24} +\d+% (?!reading)/.test(shown);) [shown] = await once(running.child.stderr, 'data');
  running.child.kill('SIGINT');
  const { status, stdout, stderr } = await running;
  expect([status, stderr, stdout]).toEqual([
    0,
    expect.stringContaining('Interrupted'),
    expect.stringMatching(/Stopped +by Ctrl-C/),
  ]);

  const [points, facilities, labels] = ['in.csv', 'f.csv', 'l.csv'].map(table);
  const distanceOf = ({ row, facility }) =>
    Math.hypot(points[row].x - facilities[facility].x, points[row].y - facilities[facility].y);
  const cost = labels.reduce((sum, label) => sum + distanceOf(label), 0.05 * facilities.length);
  expect([labels.length, Number(/^Cost +([\d.]+)/m.exec(stdout)[1])]).toEqual([30_000, expect.closeTo(cost, 3)]);
});
