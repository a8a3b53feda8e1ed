// Other runtimes, from their makers' npm packages. Each is installed once, into this project's cache.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, USER_ENVIRONMENT } from '../package/install.js';

const CACHE = join(ROOT, 'node_modules/.cache');
const TOOLS = {
  deno: { name: '@deno/linux-x64-glibc', version: '2.9.6', program: 'deno' },
  bun: { name: '@oven/bun-linux-x64', version: '1.5.0', program: 'bin/bun' },
};

/** No tool may call home. */
export const QUIET_ENVIRONMENT = {
  ...USER_ENVIRONMENT,
  DENO_NO_UPDATE_CHECK: '1',
  DENO_DIR: join(CACHE, 'deno-files'),
  DO_NOT_TRACK: '1',
  NEXT_TELEMETRY_DISABLED: '1',
  NO_COLOR: '1',
};

/** The path of the program, or undefined anywhere but on x64 Linux. */
export function toolPath(tool) {
  if (process.platform !== 'linux' || process.arch !== 'x64') return undefined;
  const { name, version, program } = TOOLS[tool];
  const folder = join(CACHE, `${tool}-${version}`);
  if (!existsSync(folder)) {
    mkdirSync(CACHE, { recursive: true });
    // Test files may race to install it, hence the rename.
    const draft = mkdtempSync(`${folder}-`);
    try {
      const flags = ['--prefix', draft, '--ignore-scripts', '--prefer-offline', '--no-audit', '--no-fund'];
      execFileSync('npm', ['install', `${name}@${version}`, ...flags], { cwd: draft, env: USER_ENVIRONMENT });
      if (!existsSync(folder)) renameSync(draft, folder);
    } finally {
      rmSync(draft, { recursive: true, force: true });
    }
  }
  return join(folder, 'node_modules', name, program);
}
