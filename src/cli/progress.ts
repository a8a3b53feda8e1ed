// Progress and warnings go to standard error. The bar shows on a terminal only.
import type { CallOptions, Progress } from '../problem/types.js';
import type { RunFlags } from './flags.js';
import { formatNumber, formatSeconds } from './summary.js';

const BAR_WIDTH = 24;
const REDRAW_MILLISECONDS = 100;
/** The digits of a cost that is logged. The gains late in a search show only in the last ones. */
const LOGGED_DIGITS = 10;
const ERASE_LINE = '\r\x1b[K';

let drawn = false;
let lastDrawn = 0;

const hasBar = (): boolean => process.stderr.isTTY && process.env.TERM !== 'dumb';

export function showProgress({ stage, fraction, cost, secondsLeft }: Progress & { secondsLeft?: number }): void {
  if (!hasBar() || performance.now() - lastDrawn < REDRAW_MILLISECONDS) return;
  const bar = '█'.repeat(Math.round(fraction * BAR_WIDTH)).padEnd(BAR_WIDTH, '░');
  const percent = String(Math.floor(100 * fraction)).padStart(3);
  const left = secondsLeft ? `, about ${roughTime(secondsLeft)} left` : '';
  drawLine(`${bar} ${percent}% ${stage}${cost === undefined ? '' : `, cost ${formatNumber(cost)}`}${left}`);
}

function roughTime(seconds: number): string {
  if (seconds < 100) return `${Math.ceil(seconds)} s`;
  return seconds < 6000 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

function drawLine(line: string): void {
  const { stderr } = process;
  stderr.write(ERASE_LINE + line.slice(0, (stderr.columns || 80) - 1));
  [drawn, lastDrawn] = [true, performance.now()];
}

/** The progress of a search without an end of its own. Without a terminal, each better cost gets a line. */
export function costLogger(timeLimit: number | undefined): (progress: Progress) => void {
  const started = performance.now();
  let [best, foundAfter] = [Infinity, 0];
  if (timeLimit === undefined) warn('Searching until Ctrl-C, which keeps the best solution. --time-limit sets an end.');
  return (progress) => {
    const seconds = (performance.now() - started) / 1000;
    const { stage, cost = Infinity } = progress;
    if (cost < best * (1 - 10 ** -LOGGED_DIGITS)) {
      [best, foundAfter] = [cost, seconds];
      // A better cost is drawn at once.
      lastDrawn = -Infinity;
      if (!hasBar()) warn(`cost ${formatNumber(cost, LOGGED_DIGITS)} after ${formatSeconds(seconds)}`);
    }
    if (timeLimit !== undefined) return showProgress(best < Infinity ? { ...progress, cost: best } : progress);
    if (!hasBar() || performance.now() - lastDrawn < REDRAW_MILLISECONDS) return;
    const found = best < Infinity ? `, cost ${formatNumber(best)} since ${formatSeconds(foundAfter)}` : '';
    drawLine(`${formatSeconds(seconds)} ${stage}${found}`);
  };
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
