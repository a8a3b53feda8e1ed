// A Next.js app with no configuration, which has the packed package installed.
import { execFileSync, spawn } from 'node:child_process';
import { cpSync, mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { FEW, MANY, optimumOf } from '../package/consumer/rings.mjs';
import { install, pack, ROOT } from '../package/install.js';
import { softwareDevice } from '../support/adapters.js';
import { hasBrowser, launchBrowser } from '../support/browser.js';
import { QUIET_ENVIRONMENT } from './tools.js';

const FRAMEWORK = ['next@16.5.3', 'react@19', 'react-dom@19'];
const NEXT = 'node_modules/next/dist/bin/next';
const folder = mkdtempSync(join(tmpdir(), 'ufl-next-'));
const inApp = { cwd: join(folder, 'app'), env: { ...QUIET_ENVIRONMENT, NODE_ENV: 'production' } };
const solved = (backend) => ({
  count: 100,
  cost: expect.closeTo(optimumOf(backend === 'gpu' ? FEW : MANY), -2),
  backend,
  warnings: [],
});
let buildLog, server, url;

const device = await softwareDevice('SwiftShader');
device?.destroy();

beforeAll(async () => {
  await install(inApp.cwd, await pack(folder), ...FRAMEWORK);
  cpSync(join(ROOT, 'test/hosts/next-app'), inApp.cwd, { recursive: true });
  buildLog = execFileSync('sh', ['-c', `"${process.execPath}" ${NEXT} build 2>&1`], { ...inApp, encoding: 'utf8' });
  // The package takes this software adapter where the machine has no other.
  symlinkSync(join(ROOT, 'node_modules/@sparticuz'), join(inApp.cwd, 'node_modules/@sparticuz'));
  server = spawn(process.execPath, [NEXT, 'start', '--hostname', '127.0.0.1', '--port', '0'], inApp);
  url = await new Promise((resolve, reject) => {
    let log = '';
    server.stdout.on('data', (text) => /Ready/.test((log += text)) && resolve(/http:\/\/127\S+/.exec(log)[0]));
    server.on('exit', () => reject(new Error(`The server ended: ${log}`)));
  });
}, 600_000);

afterAll(() => {
  server?.kill();
  rmSync(folder, { recursive: true });
});

test('next build warns of nothing', () => {
  expect(buildLog).toMatch(/Compiled successfully/);
  expect(buildLog).not.toMatch(/warning/i);
});

test.each(device ? ['cpu', 'gpu'] : ['cpu'])('a route solves on the %s of the server', async (backend) => {
  expect(await (await fetch(`${url}/api/solve?backend=${backend}`)).json()).toEqual(solved(backend));
});

test.runIf(hasBrowser())('a page solves on both backends', async () => {
  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  for (const backend of ['cpu', 'gpu']) {
    await page.goto(`${url}/?backend=${backend}`);
    expect(JSON.parse(await page.textContent('output', { timeout: 100_000 }))).toEqual(solved(backend));
  }
});
