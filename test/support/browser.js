// Headless Chromium for tests and benchmarks: the one named by UFL_CHROMIUM, or on Linux x64 the one that comes from npm.
import { execFileSync, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { extname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { brotliDecompressSync } from 'node:zlib';
import { chromium } from 'playwright-core';
import { available } from './shared-data.js';

const MODULES = fileURLToPath(new URL('../../node_modules/', import.meta.url));
const PACKAGE = join(MODULES, '@sparticuz/chromium');
const OFFLINE = ['--disable-background-networking', '--disable-component-update', '--disable-sync', '--disable-quic'];
const SOFTWARE_WEBGPU = [
  '--enable-unsafe-webgpu',
  '--use-webgpu-adapter=swiftshader',
  '--enable-features=Vulkan',
  '--use-vulkan=swiftshader',
  '--use-angle=swiftshader',
  '--enable-unsafe-swiftshader',
];

/** Unpacks the browser with its libraries and a font, once. Test files may race to do so, hence the rename. */
function unpack() {
  const { version } = JSON.parse(readFileSync(join(PACKAGE, 'package.json'), 'utf8'));
  const folder = join(MODULES, '.cache', `headless-chromium-${version}`);
  if (existsSync(folder)) return folder;
  mkdirSync(join(MODULES, '.cache'), { recursive: true });
  const draft = mkdtempSync(`${folder}-`);
  const inflate = (name) => brotliDecompressSync(readFileSync(join(PACKAGE, 'bin', name)));
  writeFileSync(join(draft, 'chromium'), inflate('chromium.br'), { mode: 0o755 });
  for (const name of ['swiftshader', 'al2023', 'fonts'])
    execFileSync('tar', ['-x', '-C', draft], { input: inflate(`${name}.tar.br`) });
  // A relative cache folder would be made in the working folder.
  writeFileSync(
    join(draft, 'fonts.conf'),
    '<fontconfig><dir prefix="relative">fonts</dir><cachedir prefix="xdg">font-cache</cachedir></fontconfig>',
  );
  try {
    renameSync(draft, folder);
  } catch (error) {
    rmSync(draft, { recursive: true });
    if (!existsSync(folder)) throw error;
  }
  return folder;
}

function findBrowser() {
  if (process.env.UFL_CHROMIUM) return { executablePath: process.env.UFL_CHROMIUM };
  if (process.platform !== 'linux' || process.arch !== 'x64') return undefined;
  const folder = unpack();
  const env = {
    ...process.env,
    LD_LIBRARY_PATH: join(folder, 'lib'),
    FONTCONFIG_FILE: join(folder, 'fonts.conf'),
    XDG_CACHE_HOME: folder,
  };
  const executablePath = join(folder, 'chromium');
  return spawnSync(executablePath, ['--version'], { env }).status === 0 ? { executablePath, env } : undefined;
}

export const hasBrowser = () =>
  available(findBrowser() !== undefined, 'a browser', 'set UFL_CHROMIUM to the path of Chrome or Chromium.');

/** With `webgpu` the browser has a software adapter; without it, no adapter at all. */
export function launchBrowser({ webgpu = true } = {}) {
  return chromium.launch({ ...findBrowser(), args: [...OFFLINE, ...(webgpu ? SOFTWARE_WEBGPU : ['--disable-gpu'])] });
}

/** A page, and a list that fills with its console errors, uncaught errors and requests to any origin but that of `url`. */
export async function watchedPage(browser, url, options = {}) {
  const page = await browser.newPage(options);
  const problems = [];
  page.on(
    'console',
    (message) => message.type() === 'error' && problems.push(`${message.text()} (${message.location().url})`),
  );
  page.on('pageerror', (error) => problems.push(String(error)));
  page.on('request', (request) => {
    const target = new URL(request.url());
    if (target.protocol !== 'data:' && target.origin !== new URL(url).origin)
      problems.push(`A request left the site: ${target}`);
  });
  return { page, problems };
}

const TYPES = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.mjs': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
};
const ISOLATION = { 'Cross-Origin-Opener-Policy': 'same-origin', 'Cross-Origin-Embedder-Policy': 'require-corp' };

/** A plain static host for `folder`. Its address has a path, so that a site that assumes the root fails. */
export async function hostFolder(folder, { isolated = false } = {}) {
  const server = createServer(async (request, response) => {
    const [, name] = /^\/some\/path\/(.*)/.exec(new URL(request.url, 'http://localhost').pathname) ?? [];
    const path = join(folder, name || 'index.html');
    const content = name === undefined ? undefined : await readFile(path).catch(() => undefined);
    response
      .writeHead(content ? 200 : 404, {
        'Content-Type': TYPES[extname(path)] ?? 'application/octet-stream',
        ...(isolated && ISOLATION),
      })
      .end(content);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${server.address().port}/some/path/`,
    stop: () => server.close().closeAllConnections(),
  };
}
