// Solves from the packed package under other runtimes: npm run test:runtimes [-- PATH_OF_NODE...]
// Deno and Bun come from npm. Without paths, Node 22 and 24 come from conda-forge, through micromamba.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { loadSource } from '../../bench/load-source.js';
import { FEW, MANY, optimumOf } from '../package/consumer/rings.mjs';
import { install, pack, ROOT } from '../package/install.js';
import { QUIET_ENVIRONMENT, toolPath } from './tools.js';

function nodeFromConda(major) {
  const folder = join(ROOT, `node_modules/.cache/node-${major}`);
  if (!existsSync(join(folder, 'bin/node')))
    execFileSync('micromamba', ['create', '-qy', '-p', folder, '-c', 'conda-forge', `nodejs=${major}`]);
  return join(folder, 'bin/node');
}

const { vulkanEnvironment } = await loadSource('test/support/adapters.js');
const nodes = process.argv.length > 2 ? process.argv.slice(2) : [22, 24].map(nodeFromConda);
const runtimes = [
  ...nodes.map((program) => ({ name: 'Node', program, flags: [] })),
  // What a program writes to Bun's process.env does not reach a driver.
  { name: 'Bun', program: toolPath('bun'), flags: ['--no-install'], env: { EGL_PLATFORM: 'surfaceless' } },
  { name: 'Deno', program: toolPath('deno'), flags: ['run', '-A', '--unstable-webgpu'], env: vulkanEnvironment() },
];

const folder = mkdtempSync(join(tmpdir(), 'ufl-runtimes-'));
try {
  const cwd = join(folder, 'app');
  await install(cwd, await pack(folder));
  symlinkSync(join(ROOT, 'node_modules/@sparticuz'), join(cwd, 'node_modules/@sparticuz'));
  writeFileSync(
    join(cwd, 'main.mjs'),
    `import { solveRings } from './solve-rings.mjs';\nconsole.log(JSON.stringify(await solveRings(process.argv[2])));`,
  );
  for (const { name, program, flags, env } of runtimes) {
    const [version] = /\d+\.\d+/.exec(execFileSync(program, ['--version'], { env: QUIET_ENVIRONMENT }));
    for (const [backend, size] of Object.entries({ cpu: MANY, gpu: FEW })) {
      const options = { cwd, env: { ...QUIET_ENVIRONMENT, ...env }, encoding: 'utf8', timeout: 60_000 };
      const { status, stdout, stderr } = spawnSync(program, [...flags, 'main.mjs', backend], options);
      const outcome = status === 0 ? JSON.parse(stdout) : {};
      const right = Math.abs(outcome.cost - optimumOf(size)) < 50 && outcome.warnings.length === 0;
      console.log(`${name} ${version}, ${backend}: ${right ? 'solves' : `FAILS (${status})\n${stdout}${stderr}`}`);
      if (!right) process.exitCode = 1;
    }
  }
} finally {
  rmSync(folder, { recursive: true });
}
