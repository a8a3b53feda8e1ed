// `ufl project` and `ufl estimate`, as built.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { estimateCost, project } from '../../src/index.ts';
import { readPoints } from '../../src/io/index.ts';

const COMMAND = fileURLToPath(new URL('../../dist/node/cli.js', import.meta.url));
const folder = mkdtempSync(join(tmpdir(), 'ufl-reduce-'));
const ufl = (line) => spawnSync(process.execPath, [COMMAND, ...line.split(' ')], { cwd: folder, encoding: 'utf8' });
const pointsIn = async (name) => (await readPoints(join(folder, name))).points;

beforeAll(() => expect(ufl('sample in.npy --shape manifold -n 200 -d 64').status).toBe(0));
afterAll(() => rmSync(folder, { recursive: true }));

test("project writes the library's images", async () => {
  const { stdout } = ufl('project in.npy out.csv --epsilon 0.3 --seed 4');
  const images = await project(await pointsIn('in.npy'), { epsilon: 0.3, seed: 4 });
  expect(stdout).toContain(`Gaussian, to ${images.dimensions} dimensions`);
  expect(await pointsIn('out.csv')).toEqual(images);
});

test("estimate --json gives the library's estimate", async () => {
  const estimate = await estimateCost(await pointsIn('in.npy'), {
    openingCost: 3,
    targetDimensions: 16,
    effort: 'fast',
  });
  expect(JSON.parse(ufl('estimate in.npy -f 3 --target-dimensions 16 --effort fast --json').stdout)).toMatchObject({
    ...estimate,
    points: 200,
    dimensions: 64,
  });
});

test.each([
  ['project in.npy in.npy', /never overwritten/],
  ['project in.npy bad.ply --target-dimensions 5', /2 or 3 coordinates/],
  ['estimate in.npy --epsilon 5', /above 0 and below 1/],
])('%s is refused, and changes no file', (line, message) => {
  const before = readFileSync(join(folder, 'in.npy'));
  expect(ufl(line)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  expect(before.equals(readFileSync(join(folder, 'in.npy')))).toBe(true);
  expect(existsSync(join(folder, 'bad.ply'))).toBe(false);
});
