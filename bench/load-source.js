// Node 20 cannot import TypeScript, so benchmarks of internal modules bundle them first.
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const ROOT = new URL('..', import.meta.url);

/** All exports of these modules, whose paths start at the project's root. Run `npm run generate` first. */
export async function loadSource(...paths) {
  const output = new URL(`node_modules/.cache/ufl-bench-${paths.join('-').replace(/\W+/g, '-').slice(-100)}.js`, ROOT);
  const stdin = {
    contents: paths.map((path) => `export * from './${path}';`).join('\n'),
    resolveDir: fileURLToPath(ROOT),
  };
  await build({
    stdin,
    outfile: fileURLToPath(output),
    bundle: true,
    format: 'esm',
    platform: 'node',
    packages: 'external',
    logLevel: 'warning',
  });
  return import(output.href);
}
