import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { tableFromArrays, tableToIPC } from '@uwdata/flechette';
import { expect, onTestFinished, test } from 'vitest';
import { hasBrowser, launchBrowser, watchedPage } from '../support/browser.js';
import { hasSharedData, sharedPath } from '../support/shared-data.js';
import { pointShapes, xlsx, zip } from './containers.js';
import { FILES, read, ROWS } from './files.js';

const SITE = 'http://localhost/';
const BUILT = new URL('../../dist/browser/', import.meta.url);

test.runIf(hasBrowser() && hasSharedData())('the browser build reads every format, gzip and LAZ', async () => {
  const browser = await launchBrowser({ webgpu: false });
  onTestFinished(() => browser.close());
  const { page, problems } = await watchedPage(browser, SITE);
  // Every request is answered here, so nothing listens on a port.
  await page.route('**/*', (route) => {
    const name = route.request().url().slice(SITE.length);
    return route.fulfill(
      name.endsWith('.js') ? { path: fileURLToPath(new URL(name, BUILT)) } : { contentType: 'text/html', body: '' },
    );
  });
  await page.goto(SITE);
  await page.evaluate('import("/io.js").then((io) => void (globalThis.io = io))');
  const readInPage = (name, content) =>
    page.evaluate(
      async ([name, bytes]) => [
        ...(await globalThis.io.readPoints(new File([Uint8Array.from(bytes)], name))).points.data,
      ],
      [name, [...Buffer.from(content)]],
    );

  for (const [name, content] of Object.entries({ ...FILES, 'plain.csv.gz': gzipSync(FILES['plain.csv']) }))
    expect(await readInPage(name, content), name).toEqual(ROWS.flat());
  const packed = {
    'book.xlsx': xlsx({ Points: [['x', 'y', 'z'], ...ROWS] }),
    'arrays.npz': zip({ 'a.npy': FILES['<f4.npy'] }),
    'table.arrow': tableToIPC(tableFromArrays({ vector: ROWS }), { format: 'file' }),
  };
  for (const [name, content] of Object.entries(packed))
    expect(await readInPage(name, content), name).toEqual(ROWS.flat());
  expect(await readInPage('shapes.zip', zip({ 'a.shp': pointShapes([[13, 52]]) }))).toEqual([52, 13]);
  const laz = readFileSync(sharedPath('formats/simple.laz'));
  expect(await readInPage('simple.laz', laz)).toEqual([...(await read(laz)).points.data]);
  expect(problems).toEqual([]);
});
