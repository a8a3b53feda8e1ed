// Finds the work folder of a call. The same call finds the same folder again, and so resumes, unless that is in use.
import { createHash } from 'node:crypto';
import {
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { hostname } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { reasonOf } from '../../io/write/output-node.js';
import { UflError } from '../../problem/errors.js';
import { WorkFolder } from './folder.js';

const PREFIX = '.ufl-work-';
const OWNER = 'owner';
const STAMPS = 'stamps';
const HEARTBEAT_MILLISECONDS = 5000;
/** An owner that has not touched its file for this long is gone, even if its process number is in use again. */
const SILENT_MILLISECONDS = 60_000;

export interface ClaimRequest {
  parent: string;
  /** Tells one call from another. */
  identity: (string | Uint8Array)[];
  /** Tells whether the input is still the same. */
  stamps: string;
  /** Whether workers of other users may need the folder. */
  shared: boolean;
}

export interface Claim {
  folder: WorkFolder;
  /** Unique among the calls that run at one time. */
  id: string;
  resumed: boolean;
  /** Leaves the folder for a later call. */
  release(): void;
  remove(): void;
}

export const isWorkFolder = (path: string): boolean => basename(path).startsWith(PREFIX);

export function claimFolder({ parent, identity, stamps, shared }: ClaimRequest): Claim {
  const hash = createHash('sha256').update(resolve(parent));
  for (const item of identity) hash.update(item);
  const key = hash.digest('hex').slice(0, 16);
  try {
    for (let twin = 0; ; twin++) {
      const path = join(realpathSync(parent), `${PREFIX}${key}-${twin}`);
      if (take(path, shared)) return hold(path, keepIfCurrent(path, stamps));
    }
  } catch (cause) {
    const message = `No work folder can be made in ${parent}: ${reasonOf(cause)}. Choose another place with workDir.`;
    throw new UflError('write-failed', message, { cause });
  }
}

function take(path: string, shared: boolean): boolean {
  const owner = join(path, OWNER);
  if (!succeeds(() => mkdirSync(path, { mode: shared ? 0o777 : 0o700 }), 'EEXIST')) {
    const stats = lstatSync(path, { throwIfNoEntry: false });
    // The name can be guessed, so another user's folder or a link is not trusted.
    if (!stats?.isDirectory() || stats.uid !== (process.getuid?.() ?? stats.uid)) return false;
    if (existsSync(owner)) {
      if (isAlive(owner)) return false;
      // Of two calls that find the owner gone, only one can move its file away.
      if (!succeeds(() => renameSync(owner, `${owner}.gone`), 'ENOENT')) return false;
    }
  }
  return succeeds(() => writeFileSync(owner, `${process.pid} ${hostname()}`, { flag: 'wx' }), 'EEXIST');
}

function succeeds(step: () => void, expectedCode: string): boolean {
  try {
    step();
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === expectedCode) return false;
    throw error;
  }
}

function isAlive(owner: string): boolean {
  const [pid, host] = readFileSync(owner, 'utf8').split(' ');
  if (Date.now() - statSync(owner).mtimeMs > SILENT_MILLISECONDS) return false;
  if (host !== hostname()) return true;
  try {
    // Signal 0 only asks whether the process exists.
    return process.kill(Number(pid), 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/** Empties the folder unless its work was done on the same input, and says whether it was. */
function keepIfCurrent(path: string, stamps: string): boolean {
  const file = join(path, STAMPS);
  if (existsSync(file) && readFileSync(file, 'utf8') === stamps) return true;
  for (const name of readdirSync(path)) if (name !== OWNER) rmSync(join(path, name), { recursive: true, force: true });
  writeFileSync(file, stamps);
  return false;
}

function hold(path: string, resumed: boolean): Claim {
  const owner = join(path, OWNER);
  const heartbeat = setInterval(() => {
    try {
      utimesSync(owner, new Date(), new Date());
    } catch {
      // The next task reports a folder that is gone.
    }
  }, HEARTBEAT_MILLISECONDS).unref();
  return {
    folder: new WorkFolder(path),
    id: basename(path).slice(PREFIX.length),
    resumed,
    release() {
      clearInterval(heartbeat);
      rmSync(owner, { force: true });
    },
    remove() {
      clearInterval(heartbeat);
      // A worker may still be writing a task that ran twice.
      rmSync(path, { recursive: true, force: true, maxRetries: 5 });
    },
  };
}
