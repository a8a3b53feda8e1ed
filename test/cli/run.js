import { spawn } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import Papa from 'papaparse';
import { onTestFinished } from 'vitest';

export const CLI = fileURLToPath(new URL('../../dist/node/cli.js', import.meta.url));

/** A folder with these files for the current test, in which the built command runs. */
export function workspace(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'ufl-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const path = (name) => join(folder, name);
  for (const [name, content] of Object.entries(files)) writeFileSync(path(name), content);

  /** Runs a line of `sh` in which `ufl` replaces the shell, or its part of a pipe. The promise has the process as `child`. */
  function shell(line) {
    const script = `ufl() { exec "$UFL_NODE" "$UFL_CLI" "$@"; }; ${line}`;
    const child = spawn('sh', ['-c', script], {
      cwd: folder,
      env: { ...process.env, UFL_NODE: process.execPath, UFL_CLI: CLI },
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    onTestFinished(() => void child.kill('SIGKILL'));
    const output = { stdout: '', stderr: '' };
    for (const name of Object.keys(output))
      child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
    return Object.assign(new Promise((resolve) => child.on('close', (status) => resolve({ status, ...output }))), {
      child,
    });
  }

  async function json(line) {
    const { status, stdout, stderr } = await shell(`${line} --json`);
    if (status !== 0) throw new Error(stderr);
    return JSON.parse(stdout);
  }

  const text = (name) => readFileSync(path(name), 'utf8');
  const table = (name) => Papa.parse(text(name), { header: true, dynamicTyping: true, skipEmptyLines: true }).data;
  return { folder, path, shell, json, text, table };
}

/** Two groups on a line, whose medians are at 1 and 101. */
export const TWO_GROUPS = 'name,x,y,demand\na,0,0,1\nb,1,0,1\nc,3,0,5\nd,100,0,1\ne,101,0,1\nf,102,0,1\n';
