// Progress and warnings go to standard error. The bar shows on a terminal only.
import type { CallOptions, Progress } from '../problem/types.js';
import type { RunFlags } from './flags.js';
import { formatNumber } from './summary.js';

const BAR_WIDTH = 24;
const REDRAW_MILLISECONDS = 100;
const ERASE_LINE = '\r\x1b[K';

let drawn = false;
let lastDrawn = 0;

export function showProgress({ stage, fraction, cost }: Progress): void {
  const { stderr } = process;
  if (!stderr.isTTY || process.env.TERM === 'dumb' || performance.now() - lastDrawn < REDRAW_MILLISECONDS) return;
  const bar = '█'.repeat(Math.round(fraction * BAR_WIDTH)).padEnd(BAR_WIDTH, '░');
  const line = `${bar} ${String(Math.floor(100 * fraction)).padStart(3)}% ${stage}${cost === undefined ? '' : `, cost ${formatNumber(cost)}`}`;
  stderr.write(ERASE_LINE + line.slice(0, (stderr.columns || 80) - 1));
  [drawn, lastDrawn] = [true, performance.now()];
}

export function clearProgress(): void {
  if (drawn) process.stderr.write(ERASE_LINE);
  drawn = false;
}

export function warn(message: string): void {
  clearProgress();
  process.stderr.write(`ufl: ${message}\n`);
}

/** Makes a library call with the run flags, the bar and warnings wired up, and takes the bar away afterwards. */
export async function withProgress<Result>(
  { backend, threads, seed }: RunFlags,
  call: (options: CallOptions) => Promise<Result>,
): Promise<Result> {
  try {
    return await call({ backend, threads, seed, onProgress: showProgress, onWarning: warn });
  } finally {
    clearProgress();
  }
}
