// Installs the package as a user would: from `npm pack`, or with UFL_INSTALL_FROM=git from this repository's last commit.
import { execFile } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { promisify } from 'node:util';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** npm tells the scripts that it runs about this project; a user's shell knows nothing of it. */
export const USER_ENVIRONMENT = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(npm_(package|lifecycle)_|npm_config_local_prefix$|NODE_PATH$)/.test(name),
  ),
);

/** Rejects unless the command succeeds. */
export const run = (cwd, command, ...args) =>
  promisify(execFile)(command, args, { cwd, env: USER_ENVIRONMENT, shell: process.platform === 'win32' });

/** Packs a copy without the `prepare` script, which would rebuild dist under the other tests. npm 10 runs it even with --ignore-scripts. */
export async function pack(folder) {
  const manifest = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  const copy = join(folder, 'copy');
  for (const name of [...manifest.files, 'README.md', 'LICENSE'])
    if (existsSync(join(ROOT, name))) cpSync(join(ROOT, name), join(copy, name), { recursive: true });
  delete manifest.scripts.prepare;
  writeFileSync(join(copy, 'package.json'), JSON.stringify(manifest));
  const [{ filename }] = JSON.parse((await run(copy, 'npm', 'pack', '--json')).stdout);
  return join(copy, filename);
}

/** Makes `folder`, installs the package there, and adds the files of consumer/. */
export async function install(folder, tarball, ...flags) {
  mkdirSync(folder);
  const source = process.env.UFL_INSTALL_FROM === 'git' ? `git+${pathToFileURL(ROOT)}` : tarball;
  await run(folder, 'npm', 'install', source, '--prefix', '.', '--prefer-offline', '--no-audit', '--no-fund', ...flags);
  cpSync(fileURLToPath(new URL('consumer', import.meta.url)), folder, { recursive: true });
}
