// Every variant of every shader, before the compilers of Chrome (Tint) and Firefox (naga), and the rules of Safari's.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { everyKernel } from '../../src/backend/gpu/kernels.ts';
import * as sources from '../../src/generated/shaders.ts';
import { QUIET_ENVIRONMENT, toolPath } from '../hosts/tools.js';
import { ROOT } from '../package/install.js';
import { nullAdapter, vulkanEnvironment } from '../support/adapters.js';
import { available } from '../support/shared-data.js';
import { objectionsTo } from './compile-all.js';

const kernels = everyKernel().map(({ key, code }) => ({ key, code: code() }));
/** Shows that a compiler's objections get through. */
const FAULTY = { key: 'faulty', code: '@compute @workgroup_size(1) fn main() { let x: u32 = 1.5; }' };
const onlyTheFaulty = [{ key: 'faulty', message: expect.any(String) }];

test('the list of kernels uses every shader', () => {
  const unused = Object.keys(sources).filter((name) => !kernels.some(({ code }) => code.includes(sources[name])));
  expect(unused).toEqual([]);
});

const tint = await nullAdapter();
test.runIf(tint)('Tint compiles every variant', async () => {
  expect(await objectionsTo(tint, [...kernels, FAULTY])).toEqual(onlyTheFaulty);
});

const deno = toolPath('deno');
const driver = vulkanEnvironment();
const hasDeno = available(deno, 'Deno', 'run them on x64 Linux.') && driver;

/** Bundles `script`, runs it, and gives what it prints. */
async function inDeno(script) {
  const stdin = { contents: script, resolveDir: join(ROOT, 'test/gpu') };
  const { outputFiles } = await build({ stdin, bundle: true, format: 'esm', write: false });
  const options = { input: outputFiles[0].text, env: { ...QUIET_ENVIRONMENT, ...driver }, encoding: 'utf8' };
  return JSON.parse(execFileSync(deno, ['run', '--no-config', '--ext=js', '--unstable-webgpu', '-'], options));
}

test.runIf(hasDeno)('naga compiles every variant', async () => {
  const objections = await inDeno(`
    import { objectionsTo } from './compile-all.js';
    const adapter = await navigator.gpu.requestAdapter();
    console.log(JSON.stringify(await objectionsTo(adapter, ${JSON.stringify([...kernels, FAULTY])})));`);
  expect(objections).toEqual(onlyTheFaulty);
});

test.runIf(hasDeno)('through naga on lavapipe, which has 16-bit floats, all variants give the same bits', async () => {
  const outcome = await inDeno(`
    import { codedFaults } from './coded.js';
    const device = await (await navigator.gpu.requestAdapter()).requestDevice({ requiredFeatures: ['shader-f16'] });
    console.log(JSON.stringify(await codedFaults(device)));`);
  expect(outcome).toEqual({ variants: ['plain', 'packed', 'f16'], faults: [] });
});

/** Valid WGSL that some device refuses or runs slowly, each with an example. */
const BANNED = [
  ['an override, which Safari cannot size an array by', /\boverride\b/, 'override WIDE = false;'],
  [
    'a call or an operator in the size of an array',
    /\barray<(?:[\w\s]+|\w+<[\w<>]+>),(?!\s*\w+\s*>)/,
    'var<workgroup> lows: array<vec4f, select(1, 128, WIDE)>;',
  ],
  ['unpack2x16snorm, which Metal may miscompile', /\bunpack2x16snorm\b/, 'let pair = unpack2x16snorm(word);'],
  ['atomicLoad, a read-modify-write on Direct3D and OpenGL ES', /\batomicLoad\b/, 'let n = atomicLoad(&count);'],
];

test.each(BANNED)('no shader has %s', (_name, pattern, example) => {
  expect(example).toMatch(pattern);
  const ofDemo = readdirSync(join(ROOT, 'demo'), { recursive: true })
    .filter((path) => path.endsWith('.wgsl'))
    .map((key) => ({ key, code: readFileSync(join(ROOT, 'demo', key), 'utf8').replace(/\/\/.*/g, '') }));
  expect([...kernels, ...ofDemo].filter(({ code }) => pattern.test(code)).map(({ key }) => key)).toEqual([]);
});
