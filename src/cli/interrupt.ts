import { clearProgress, warn } from './progress.js';

/** npm and npx pass on the terminal's signal, so one key press can arrive twice. */
const ECHO_MILLISECONDS = 250;
const INTERRUPTED = 130;

/** Runs `work` with a signal that the first Ctrl-C aborts. A second Ctrl-C quits. */
export async function finishOnInterrupt<Result>(
  work: (finishSignal: AbortSignal) => Promise<Result>,
  notice = 'finishing with the best solution so far',
): Promise<[result: Result, interrupted: boolean]> {
  const controller = new AbortController();
  let pressed = Infinity;
  const onInterrupt = (): void => {
    if (performance.now() - pressed > ECHO_MILLISECONDS) {
      clearProgress();
      process.exit(INTERRUPTED);
    }
    if (controller.signal.aborted) return;
    pressed = performance.now();
    controller.abort();
    warn(`Interrupted: ${notice}. Press Ctrl-C again to quit.`);
  };
  process.on('SIGINT', onInterrupt);
  try {
    return [await work(controller.signal), controller.signal.aborted];
  } finally {
    process.off('SIGINT', onInterrupt);
  }
}
