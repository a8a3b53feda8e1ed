// Builds the library with one piece switched off, to show that the gate can fail. The product needs no switch.
import { mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const ROOT = fileURLToPath(new URL('..', import.meta.url));

/** Each piece is a list of edits. The `text` must occur exactly once in its `file`. */
export const PIECES = {
  exchange: [
    { file: 'src/solve/exchange/index.ts', text: 'cost > 0 && !session.run.outOfTime()', replacement: 'false' },
  ],
  penalty: [
    { file: 'src/solve/searches/parts/round.ts', text: 'ceiling: ceiling * scale', replacement: 'ceiling: Infinity' },
  ],
  medians: [{ file: 'src/solve/steps/finish.ts', text: '!space.polish || count === 0', replacement: 'true' }],
};

function editedSources(piece) {
  if (PIECES[piece].length === 0) throw new Error(`gate/without.js lists no edit that switches off "${piece}".`);
  const sources = new Map();
  for (const { file, text, replacement } of PIECES[piece]) {
    const path = join(ROOT, file);
    const parts = (sources.get(path) ?? readFileSync(path, 'utf8')).split(text);
    if (parts.length !== 2) throw new Error(`${file} has "${text}" ${parts.length - 1} times, not once.`);
    sources.set(path, parts.join(replacement));
  }
  return sources;
}

/** Gives the path of the bundle's entry, which lasts until this process ends. */
export async function buildWithout(piece) {
  const sources = editedSources(piece);
  const folder = mkdtempSync(join(tmpdir(), 'ufl-gate-'));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'), 'junction');
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');

  const unused = new Set(sources.keys());
  const load = ({ path }) => (unused.delete(path) ? { contents: sources.get(path), loader: 'ts' } : undefined);
  await build({
    entryPoints: [join(ROOT, 'src/index.ts')],
    outdir: folder,
    bundle: true,
    splitting: true,
    format: 'esm',
    target: 'es2022',
    platform: 'node',
    packages: 'external',
    logLevel: 'error',
    plugins: [{ name: 'without', setup: (bundler) => bundler.onLoad({ filter: /\.ts$/ }, load) }],
  });
  if (unused.size > 0) throw new Error(`The library does not import ${[...unused].join(', ')}.`);
  return join(folder, 'index.js');
}
