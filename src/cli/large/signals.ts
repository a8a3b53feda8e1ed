import { UflError } from '../../problem/errors.js';
import { finishOnInterrupt } from '../interrupt.js';

/** Runs `work` with a signal that Ctrl-C or a request to terminate aborts, so that it can leave things in order. */
export async function stopOnSignal<Result>(
  work: (signal: AbortSignal) => Promise<Result>,
  notice = 'stopping',
): Promise<Result> {
  const controller = new AbortController();
  const stop = (): void => controller.abort();
  process.on('SIGTERM', stop);
  try {
    const [result] = await finishOnInterrupt((interrupt) => {
      interrupt.addEventListener('abort', stop);
      return work(controller.signal);
    }, notice);
    return result;
  } catch (error) {
    if (!(error instanceof UflError && error.code === 'aborted')) throw error;
    throw new UflError('aborted', error.message.replace(/^.*cancelled by its signal\./, 'Stopped.'));
  } finally {
    process.off('SIGTERM', stop);
  }
}
