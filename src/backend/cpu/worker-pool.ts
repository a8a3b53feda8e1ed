// The pool's other threads. They start on demand and join whatever is running when they are ready.
import { platform } from '#platform';
import type { Remote } from 'comlink';
import { messageOf, UflError } from '../../problem/errors.js';
import type { Thread } from '../platform.js';
import type { Modules, WorkerApi } from './worker.js';

const POLL_MILLISECONDS = 10;

export class WorkerPool {
  /** The threads that have started up. */
  private readonly ready: Remote<WorkerApi>[] = [];
  /** Set for good once a thread that was at work has died. */
  failure?: UflError;
  private onReady?: (worker: Remote<WorkerApi>) => void;
  private readonly threads: Thread<WorkerApi>[] = [];
  /** Set when a thread could not start, and on disposal. */
  private closed = false;
  private disposed = false;
  private wakeUp?: () => void;

  constructor(
    readonly size: number,
    private readonly modules: Modules,
    private readonly memory: WebAssembly.Memory,
  ) {}

  /** Starts threads until there are `wanted`. One that cannot start only costs speed, so it is a warning. */
  grow(wanted: number, warn: (message: string) => void): void {
    const { threads } = this;
    const lost = (thread: Thread<WorkerApi> | undefined, reason: string): void => {
      if (this.disposed) return;
      if (thread && this.ready.includes(thread.remote)) return this.fail(reason);
      if (!this.closed) warn(`A worker thread did not start (${reason}); going on with fewer threads.`);
      this.closed = true;
    };
    try {
      while (!this.closed && threads.length < Math.min(wanted, this.size)) {
        const thread = platform.startThread<WorkerApi>();
        threads.push(thread);
        thread.onDeath((reason) => lost(thread, reason));
        const join = (): void => {
          this.ready.push(thread.remote);
          this.onReady?.(thread.remote);
        };
        thread.remote.start(this.modules, this.memory).then(join, (error) => lost(thread, messageOf(error)));
      }
    } catch (error) {
      lost(undefined, messageOf(error));
    }
  }

  /** Offers `employ` each thread that is ready, now or until the function returned is called. */
  enlist(employ: (worker: Remote<WorkerApi>) => void): () => void {
    this.ready.forEach(employ);
    this.onReady = employ;
    return () => (this.onReady = undefined);
  }

  /** Wakes `news` when the work ends, and notes its failure. */
  watch(work: Promise<unknown>): void {
    work.then(
      () => this.wakeUp?.(),
      (error) => this.fail(messageOf(error), error),
    );
  }

  /** Waits until some thread has done something, or briefly, so that the caller can look at its signals. */
  async news(): Promise<void> {
    this.check();
    let timer: ReturnType<typeof setTimeout> | undefined;
    await new Promise<void>((resolve) => {
      this.wakeUp = resolve;
      timer = setTimeout(resolve, POLL_MILLISECONDS);
    });
    clearTimeout(timer);
  }

  check(): void {
    if (this.failure) throw this.failure;
  }

  dispose(): void {
    this.closed = this.disposed = true;
    for (const thread of this.threads.splice(0)) thread.terminate();
  }

  private fail(reason: string, cause?: unknown): void {
    this.failure ??= new UflError('worker-failed', `A worker thread failed: ${reason}.`, { cause });
    this.wakeUp?.();
  }
}
