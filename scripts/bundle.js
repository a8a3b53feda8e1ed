// Writes dist/: one bundle for Node, one for browsers, and the type declarations.
import { execFileSync } from 'node:child_process';
import { chmodSync, existsSync, rmSync } from 'node:fs';
import { build } from 'esbuild';

const present = (entries) => Object.fromEntries(Object.entries(entries).filter(([, path]) => existsSync(path)));
const library = { index: 'src/index.ts', io: 'src/io/index.ts' };
const common = { bundle: true, splitting: true, format: 'esm', target: 'es2022', chunkNames: 'chunks/[name]-[hash]', logLevel: 'warning' };

rmSync('dist', { recursive: true, force: true });
await build({ ...common, entryPoints: present({ ...library, cli: 'src/cli/main.ts' }), platform: 'node', packages: 'external', outdir: 'dist/node' });
await build({ ...common, entryPoints: present(library), platform: 'browser', minify: true, outdir: 'dist/browser' });
if (existsSync('dist/node/cli.js')) chmodSync('dist/node/cli.js', 0o755);
execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '--declaration', '--emitDeclarationOnly', '--noCheck', '--outDir', 'dist/types'], { stdio: 'inherit' });
if (existsSync('scripts/bundle-demo.js')) await import('./bundle-demo.js');
