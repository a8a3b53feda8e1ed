import type { Progress } from 'ufl-webgpu';

const REPORT_MILLISECONDS = 60;

export type Report = { progress: Progress } | { warning: string };

export interface Job {
  signal: AbortSignal;
  finishSignal: AbortSignal;
  onProgress(progress: Progress): void;
  onWarning(warning: string): void;
}

/** Runs one job at a time. A job cancels the one before it, which then resolves with nothing. */
export class Jobs {
  report: (report: Report) => void = () => {};
  private controller = new AbortController();
  private finisher = new AbortController();
  private running: Promise<unknown> = Promise.resolve();

  cancel(): void {
    this.controller.abort();
  }

  finish(): void {
    this.finisher.abort();
  }

  start<Result>(work: (job: Job) => Promise<Result>): Promise<Result | undefined> {
    this.cancel();
    const { signal } = (this.controller = new AbortController());
    const { signal: finishSignal } = (this.finisher = new AbortController());
    let reported = 0;
    const onProgress = (progress: Progress): void => {
      if (signal.aborted || performance.now() - reported < REPORT_MILLISECONDS) return;
      reported = performance.now();
      this.report({ progress });
    };
    const onWarning = (warning: string): void => this.report({ warning });
    const result = this.running
      .then(() => (signal.aborted ? undefined : work({ signal, finishSignal, onProgress, onWarning })))
      .catch((error: unknown) => (signal.aborted ? undefined : Promise.reject(error)));
    this.running = result.catch(() => {});
    return result;
  }
}
