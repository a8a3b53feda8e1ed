// Writes dist/: one bundle for Node, one for browsers, the type declarations and the demo.
import { execFileSync } from 'node:child_process';
import { chmodSync, rmSync } from 'node:fs';
import { build } from 'esbuild';

const library = { index: 'src/index.ts', io: 'src/io/index.ts' };
const common = { bundle: true, splitting: true, format: 'esm', target: 'es2022', chunkNames: 'chunks/[name]-[hash]', logLevel: 'warning' };

rmSync('dist', { recursive: true, force: true });
await build({ ...common, entryPoints: { ...library, cli: 'src/cli/main.ts' }, platform: 'node', packages: 'external', outdir: 'dist/node' });
await build({ ...common, entryPoints: library, platform: 'browser', minify: true, outdir: 'dist/browser' });
chmodSync('dist/node/cli.js', 0o755);
execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '--declaration', '--emitDeclarationOnly', '--noCheck', '--outDir', 'dist/types'], { stdio: 'inherit' });
await import('./bundle-demo.js');
