import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { CostSketch } from '../../dist/node/index.js';

const CLI = fileURLToPath(new URL('../../dist/node/cli.js', import.meta.url));
const SMALL = '-f 10 --memory 100kB';
const PLAIN = '+ 0 -0.5\n+ 3 3.5\n+ 9 9\n- 9 9\n';
const plainBytes = () =>
  new CostSketch({ dimensions: 2, openingCost: 10, memory: 100_000 })
    .insert([
      [0, -0.5],
      [3, 3.5],
    ])
    .toBytes();

let folder;
beforeEach(() => void (folder = mkdtempSync(join(tmpdir(), 'ufl-stream-'))));
afterEach(() => rmSync(folder, { recursive: true }));
const write = (name, content) => writeFileSync(join(folder, name), content);
const holdsPlain = (name) => readFileSync(join(folder, name)).equals(plainBytes());
const stream = (flags, input = '') =>
  spawnSync(process.execPath, [CLI, 'stream', ...flags.split(' ')], { cwd: folder, input, encoding: 'utf8' });

test('gives the cost of standard input or a file', () => {
  write('updates.txt', PLAIN);
  expect(JSON.parse(stream(`updates.txt ${SMALL} --json`).stdout)).toMatchObject({
    cost: expect.closeTo(15, 3),
    points: 2,
    inserted: 3,
    deleted: 1,
    dimensions: 2,
  });
  expect(stream(SMALL, PLAIN).stdout).toMatch(/Estimated cost +15\n/);
});

test.each([
  ['a spreadsheet', '\ufeffop,x,y\r\n"+",0,-0.5,\r\n,,,\r\n+,3.0,35e-1,\r\n', ''],
  ['UTF-16 with tabs', Buffer.from(`\ufeff# note\n${PLAIN.replaceAll(' ', '\t')}`, 'utf16le'), ''],
  ['decimal commas', '+;0;−0,5\n+;3;3,5', ' --decimal comma'],
  ['gzip', gzipSync(PLAIN), ''],
])('reads %s', (_name, text, flags) => {
  expect(stream(`${SMALL} --save out --no-estimate${flags}`, text).status).toBe(0);
  expect(holdsPlain('out')).toBe(true);
});

test.each([
  ['+ 1 2\n\n-1 2\n', /line 3: it must begin with \+ or -/],
  ['+ 1 2\n+ 1 2 3\n', /line 2: it has 3 coordinates/],
  ['+ 1 2\n+ 1 NaN\n', /line 2: coordinate 2 is "NaN"/],
  ['+;1,5;2\n', /line 1: .*--decimal comma/],
])('names the bad line of %j, and leaves the saved sketch as it was', (text, message) => {
  write('week', plainBytes());
  expect(stream('--resume week --save week', text)).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringMatching(message),
  });
  expect([readdirSync(folder), holdsPlain('week')]).toEqual([['week'], true]);
});

test('resumes and merges to the bytes of the whole stream', () => {
  stream(`${SMALL} --save first --no-estimate`, '+ 0 -0.5\n+ 9 9\n');
  stream(`${SMALL} --save second --no-estimate`, '- 9 9\n+ 3 3.5\n');
  expect(JSON.parse(stream('--merge first second --save both --json').stdout).cost).toBeCloseTo(15, 3);
  stream('--resume first --save first --no-estimate', '- 9 9\n+ 3 3.5\n');
  expect([holdsPlain('both'), holdsPlain('first')]).toEqual([true, true]);
});

test.each([
  ['--resume week -f 11', /week: it was made with --opening-cost 10/],
  ['--merge week other', /other: .*seed is 1 in one and 2 in the other/],
  ['--merge week cut', /cut: The sketch is damaged/],
  ['week --json', /--opening-cost is needed/],
])('refuses %s', (flags, message) => {
  write('week', plainBytes());
  write('cut', plainBytes().subarray(0, 5000));
  write('other', new CostSketch({ dimensions: 2, openingCost: 10, memory: 100_000, seed: 2 }).toBytes());
  expect(stream(`${flags} --save out`)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  expect(existsSync(join(folder, 'out'))).toBe(false);
});

test('saves the updates, and says so, where the memory supports no estimate', () => {
  const lines = Array.from({ length: 5000 }, (_, i) => `+ ${i} 0\n`).join('');
  expect(stream('-f 10 --memory 36kB --save out --json', lines)).toMatchObject({
    status: 1,
    stdout: '',
    stderr: expect.stringMatching(/saved in out[^]*more memory/),
  });
  expect(CostSketch.fromBytes(readFileSync(join(folder, 'out'))).count).toBe(5000);
});

test('an empty stream costs nothing', () => {
  expect(JSON.parse(stream(`${SMALL} --json`).stdout)).toMatchObject({ cost: 0, points: 0 });
  expect(stream(`${SMALL} --save out`)).toMatchObject({ status: 2, stderr: expect.stringContaining('--dimensions') });
});
