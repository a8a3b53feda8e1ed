import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { CLI, SITE, startDemo } from './page.js';

const folder = mkdtempSync(join(tmpdir(), 'ufl-demo-'));
const named = join(folder, 'named.csv');
let demo;

beforeAll(async () => {
  writeFileSync(named, 'x,y\n1,2\n');
  writeFileSync(join(folder, 'beside.csv'), 'private');
  demo = await startDemo(named, '--columns', 'x,y');
});

afterAll(() => {
  demo?.stop();
  rmSync(folder, { recursive: true });
});

/** Unlike fetch, this sends the path as it is written. */
function ask(path, options = {}, { url } = demo) {
  return new Promise((resolve, reject) => {
    const answered = async (response) =>
      resolve({ status: response.statusCode, headers: response.headers, body: await text(response) });
    request(url, { path, ...options }, answered)
      .on('error', reject)
      .end();
  });
}

test('every file of the site is served on the loopback address, isolated', async () => {
  expect(new URL(demo.url).hostname).toBe('127.0.0.1');
  for (const name of ['', '?data=scan', ...readdirSync(SITE)]) {
    const { status, headers } = await ask(`/${name}`, { method: 'HEAD' });
    expect([name, status, headers['cross-origin-opener-policy'], headers['cross-origin-embedder-policy']]).toEqual([
      name,
      200,
      'same-origin',
      'require-corp',
    ]);
  }
  expect((await ask('/')).body).toBe(readFileSync(join(SITE, 'index.html'), 'utf8'));
});

test('the named file is served with its flags, and without its folder', async () => {
  expect((await ask('/input')).body).toBe('x,y\n1,2\n');
  expect(JSON.parse((await ask('/launch.json')).body)).toEqual({ name: 'named.csv', options: { columns: ['x', 'y'] } });
});

test('nothing else is served', async () => {
  const paths = [
    '/beside.csv',
    '/input/../beside.csv',
    join(folder, 'beside.csv'),
    '/../node/cli.js',
    '/%2e%2e/node/cli.js',
    '/..%2f..%2fpackage.json',
    '/%',
    '//',
  ];
  for (const path of paths) expect([path, (await ask(path.replaceAll('\\', '/'))).status]).toEqual([path, 404]);
  expect((await ask('/input', { method: 'PUT' })).status).toBe(405);
  expect((await ask('/input', { headers: { host: 'elsewhere.test' } })).status).toBe(403);
});

test('without a file there is no input', async () => {
  const bare = await startDemo();
  const [input, launch] = await Promise.all([ask('/input', {}, bare), ask('/launch.json', {}, bare)]).finally(
    bare.stop,
  );
  expect([input.status, JSON.parse(launch.body)]).toEqual([404, null]);
});

test('a missing file, a folder, a bad port and a busy port are usage errors', () => {
  const cases = [
    [[join(folder, 'missing.csv')], /missing\.csv: there is no such file/],
    [[folder], /not a regular file/],
    [['--port', '70000'], /from 0 to 65535/],
    [['--port', new URL(demo.url).port], /is in use/],
  ];
  for (const [args, message] of cases) {
    const { status, stderr } = spawnSync(process.execPath, [CLI, 'demo', ...args], {
      encoding: 'utf8',
      timeout: 30_000,
    });
    expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
  }
});
