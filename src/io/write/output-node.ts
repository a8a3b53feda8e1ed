// Output files are checked before the work starts, and appear whole or not at all.
import { randomBytes } from 'node:crypto';
import {
  accessSync,
  constants,
  fstatSync,
  lstatSync,
  readlinkSync,
  realpathSync,
  rmSync,
  statSync,
  writeFileSync,
  type BigIntStats,
} from 'node:fs';
import { open, rename, writeFile } from 'node:fs/promises';
import { basename, dirname, extname, join, resolve } from 'node:path';
import type { Pieces } from './table.js';
import { UflError } from '../../problem/errors.js';

const REASONS: Record<string, string> = {
  ENOENT: 'its folder does not exist',
  ENOTDIR: 'its folder does not exist',
  EACCES: 'there is no permission',
  EPERM: 'there is no permission',
  EROFS: 'the disk is read-only',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'it would pass the limit on file size',
};
const ENDING_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** The format that a path's extension names. `flag` is what the message calls the path. */
export function formatOf<Format extends string>(path: string, formats: readonly Format[], flag: string): Format {
  const format = extname(path).slice(1).toLowerCase() as Format;
  if (formats.includes(format)) return format;
  throw new UflError(
    'invalid-option',
    `${flag} must end in ${formats.map((name) => `.${name}`).join(', ')}, but is ${path}.`,
  );
}

/**
 * Refuses outputs that cannot be written, or that are an input or each other under any name.
 * Absent paths are passed over.
 */
export function checkOutputs(outputs: (string | undefined)[], inputs: (string | undefined)[] = []): void {
  const taken = new Map<string | undefined, string>();
  for (const path of inputs)
    if (path !== undefined) taken.set(inputIdentity(path), 'it is an input, and inputs are never overwritten');
  for (const path of outputs) {
    if (path === undefined) continue;
    const refuse = (reason: string): UflError =>
      new UflError('invalid-option', `${path} cannot be written: ${reason}.`);
    try {
      const existing = statSync(path, { bigint: true, throwIfNoEntry: false });
      const target = destination(path);
      const identity = existing ? identityOf(existing) : target;
      if (taken.has(identity)) throw refuse(taken.get(identity)!);
      taken.set(identity, 'it is given for two outputs');
      if (existing?.isDirectory()) throw refuse('it is a folder');
      if (existing) accessSync(path, constants.W_OK);
      if (existing && !existing.isFile()) continue;
      const probe = temporaryBeside(target);
      writeFileSync(probe, '', { flag: 'wx' });
      rmSync(probe);
    } catch (error) {
      throw error instanceof UflError ? error : refuse(reasonOf(error));
    }
  }
}

/** Writes every file beside its place and only then renames them, so that a failure leaves all the old files whole. */
export async function writeOutputs(files: [path: string, content: Pieces][]): Promise<void> {
  const staged: { path: string; temporary: string; target: string }[] = [];
  const discard = (): void => staged.forEach(({ temporary }) => rmSync(temporary, { force: true }));
  const discardAndEnd = (signal: NodeJS.Signals): void => {
    discard();
    process.kill(process.pid, signal);
  };
  for (const signal of ENDING_SIGNALS) process.once(signal, discardAndEnd);
  let current = '';
  try {
    for (const [path, content] of files) {
      current = path;
      const existing = statSync(path, { throwIfNoEntry: false });
      // A pipe or a device is written to, not replaced.
      if (existing && !existing.isFile()) {
        await writeFile(path, content);
        continue;
      }
      const target = destination(path);
      staged.push({ path, target, temporary: temporaryBeside(target) });
      await writeDurably(staged.at(-1)!.temporary, content, existing?.mode);
    }
    for (const { path, temporary, target } of staged) {
      current = path;
      await rename(temporary, target);
    }
  } catch (error) {
    discard();
    if (!(error as NodeJS.ErrnoException).syscall) throw error;
    throw new UflError(
      'write-failed',
      `${current} cannot be written: ${reasonOf(error)}. Any older file is left as it was.`,
      { cause: error },
    );
  } finally {
    for (const signal of ENDING_SIGNALS) process.off(signal, discardAndEnd);
  }
}

export async function writeStandardOutput(content: Pieces): Promise<void> {
  for (const piece of content)
    if (!process.stdout.write(piece)) await new Promise((resolve) => process.stdout.once('drain', resolve));
}

async function writeDurably(path: string, content: Pieces, mode?: number): Promise<void> {
  const file = await open(path, 'wx', mode);
  try {
    // Some file systems have no modes.
    if (mode !== undefined) await file.chmod(mode).catch(() => undefined);
    await writeFile(file, content);
    await file.sync();
  } finally {
    await file.close();
  }
}

/** The path with links followed, so that a link keeps pointing at the new file. */
function destination(path: string): string {
  const folder = realpathSync(dirname(path));
  const isLink = lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink();
  return isLink ? destination(resolve(folder, readlinkSync(path))) : join(folder, basename(path));
}

const temporaryBeside = (path: string): string => join(dirname(path), `.ufl-${randomBytes(6).toString('hex')}.tmp`);
const identityOf = ({ dev, ino }: BigIntStats): string => `${dev}:${ino}`;

function inputIdentity(path: string): string | undefined {
  try {
    return identityOf(path === '-' ? fstatSync(0, { bigint: true }) : statSync(path, { bigint: true }));
  } catch {
    // The reader reports an input that is missing.
    return undefined;
  }
}

export function reasonOf(error: unknown): string {
  const { code = '', message } = error as NodeJS.ErrnoException;
  return REASONS[code] ?? message;
}
