// Writes dist/: one bundle for Node, one for browsers, the type declarations and the demo.
import { execFileSync } from 'node:child_process';
import { chmodSync, rmSync } from 'node:fs';
import { build } from 'esbuild';
import { rollup } from 'rollup';
import { dts } from 'rollup-plugin-dts';

const library = { index: 'src/index.ts', io: 'src/io/index.ts' };
const forNode = { ...library, files: 'src/files/index.ts' };
const common = {
  bundle: true,
  splitting: true,
  format: 'esm',
  target: 'es2022',
  chunkNames: 'chunks/[name]-[hash]',
  logLevel: 'warning',
};

/** Keeps only the declarations that the exports need: the internal ones name types that a user's project may lack. */
async function bundleTypes() {
  const draft = 'dist/declarations';
  execFileSync(
    process.execPath,
    ['node_modules/typescript/bin/tsc', '--declaration', '--emitDeclarationOnly', '--noCheck', '--outDir', draft],
    { stdio: 'inherit' },
  );
  for (const source of Object.values(forNode)) {
    const path = source.replace(/^src\/(.*)\.ts$/, '$1.d.ts');
    const bundle = await rollup({
      input: `${draft}/${path}`,
      plugins: [dts()],
      treeshake: { moduleSideEffects: 'no-external' },
    });
    await bundle.write({ file: `dist/types/${path}` });
  }
  rmSync(draft, { recursive: true });
}

rmSync('dist', { recursive: true, force: true });
await build({
  ...common,
  entryPoints: { ...forNode, cli: 'src/cli/main.ts' },
  platform: 'node',
  packages: 'external',
  outdir: 'dist/node',
});
await build({ ...common, entryPoints: library, platform: 'browser', minify: true, outdir: 'dist/browser' });
chmodSync('dist/node/cli.js', 0o755);
await bundleTypes();
await import('./bundle-demo.js');
