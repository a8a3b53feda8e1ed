// Hosts that forbid WebAssembly.
import { execFileSync } from 'node:child_process';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { ROOT } from '../package/install.js';
import { hasBrowser, hostFolder, launchBrowser } from '../support/browser.js';

describe.runIf(hasBrowser())('a page with a content security policy', () => {
  let browser, host;
  beforeAll(
    async () => void ([browser, host] = await Promise.all([launchBrowser({ webgpu: false }), hostFolder(ROOT)])),
  );
  afterAll(() => Promise.all([browser?.close(), host?.stop()]));

  async function solveUnder(policy) {
    const page = await browser.newPage();
    const headers = { 'Content-Security-Policy': policy, 'Content-Type': 'text/html' };
    const script = `import { solve } from './dist/browser/index.js';
      document.body.innerText = JSON.stringify(await solve([[0], [2], [10]], { k: 2 }).then(
        ({ cost }) => ({ cost }), ({ name, code, message }) => ({ name, code, message })));
      document.body.id = 'done';`;
    await page.route(host.url, (route) =>
      route.fulfill({ headers, body: `<body><script type="module">${script}</script>` }),
    );
    await page.goto(host.url);
    return JSON.parse(await page.textContent('#done'));
  }

  test('is told which directive it lacks', async () => {
    expect(await solveUnder("script-src 'self' 'unsafe-inline'")).toEqual({
      name: 'UflError',
      code: 'wasm-unavailable',
      message: expect.stringMatching(/'wasm-unsafe-eval' to script-src/),
    });
  });

  test('solves once it has followed that advice', async () => {
    expect(await solveUnder("script-src 'self' 'unsafe-inline' 'wasm-unsafe-eval'")).toEqual({ cost: 2 });
  });
});

test('a runtime without WebAssembly is told so', () => {
  const script = `delete globalThis.WebAssembly;
    const { solve } = await import('ufl-webgpu');
    await solve([[0], [1]], { k: 1 }).catch(({ code, message }) => console.log(code, message));`;
  expect(
    execFileSync(process.execPath, ['--input-type=module', '-e', script], { cwd: ROOT, encoding: 'utf8' }),
  ).toMatch(/^wasm-unavailable WebAssembly is switched off/);
});
