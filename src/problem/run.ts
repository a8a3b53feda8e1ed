import { UflError } from './errors.js';
import type { SearchOptions } from './types.js';

/** The longest that the calling thread computes before it lets other events through. */
const SLICE_MILLISECONDS = 8;
const BLOCK_NUMBERS = 2 ** 18;

/** One call's link to its caller: cancellation, the time limit, progress, warnings and stage times. */
export class Run {
  readonly seconds: Record<string, number> = {};
  /** Point-centre-coordinate products so far, by where they ran. */
  readonly products = { cpu: 0, gpu: 0 };
  /** The rough steps of arithmetic on the CPU so far. They depend on neither the machine nor the threads. */
  operations = 0;
  /** Whether `outOfTime` has ever said yes. */
  stoppedEarly = false;
  private readonly started = performance.now();
  private sliceStarted = this.started;
  private readonly warned = new Set<string>();
  private fraction = 0;
  private usableShare = 1;

  constructor(
    private readonly options: Pick<
      SearchOptions,
      'signal' | 'finishSignal' | 'timeLimit' | 'onProgress' | 'onWarning'
    > = {},
  ) {}

  get elapsed(): number {
    return (performance.now() - this.started) / 1000;
  }

  /** How much of the time limit has passed. Without a limit it nears 1 ever more slowly. */
  get shareOfTime(): number {
    const { timeLimit = Infinity } = this.options;
    return timeLimit < Infinity ? Math.min(1, this.elapsed / timeLimit) : this.elapsed / (this.elapsed + 60);
  }

  /** What may end the call early: the clock, or else a signal, or nothing. */
  get endedBy(): 'clock' | 'signal' | 'nothing' {
    const { timeLimit = Infinity, signal, finishSignal } = this.options;
    if (timeLimit < Infinity) return 'clock';
    return signal || finishSignal ? 'signal' : 'nothing';
  }

  /** Whether optional work should end, so that the best result so far can be returned. */
  outOfTime(): boolean {
    const { finishSignal, timeLimit = Infinity } = this.options;
    const over = finishSignal?.aborted === true || this.elapsed >= this.usableShare * timeLimit;
    this.stoppedEarly ||= over;
    return over;
  }

  /** Runs `work` as if the time limit were only this share of itself, so that time is left for what follows. */
  async withinShare<Result>(share: number, work: () => Promise<Result>): Promise<Result> {
    this.usableShare = share;
    try {
      return await work();
    } finally {
      this.usableShare = 1;
    }
  }

  /** Long loops await this every few milliseconds. It yields to the event loop when due, and throws once cancelled. */
  async checkpoint(sliceMilliseconds = SLICE_MILLISECONDS): Promise<void> {
    if (performance.now() - this.sliceStarted > sliceMilliseconds) {
      await nextTask();
      this.sliceStarted = performance.now();
    }
    const { signal } = this.options;
    if (signal?.aborted) throw cancellation(signal);
  }

  /** Waits for `pending`, but not beyond a cancellation. */
  unlessCancelled<Result>(pending: Promise<Result>): Promise<Result> {
    return unlessCancelled(pending, this.options.signal);
  }

  /**
   * Calls `work` on consecutive ranges of `count` items, with a checkpoint between them.
   * `itemSize` is the numbers in an item.
   */
  async inBlocks(count: number, itemSize: number, work: (first: number, end: number) => void): Promise<void> {
    const block = Math.ceil(BLOCK_NUMBERS / Math.max(1, itemSize));
    this.operations += count * itemSize;
    for (let first = 0; first < count; first += block) {
      await this.checkpoint();
      work(first, Math.min(first + block, count));
    }
  }

  /** Runs `work` and adds its time to the stage's. */
  async stage<Result>(name: string, work: () => Promise<Result>): Promise<Result> {
    await this.checkpoint();
    const before = this.elapsed;
    const result = await work();
    this.seconds[name] = (this.seconds[name] ?? 0) + this.elapsed - before;
    return result;
  }

  report(stage: string, fraction: number, cost?: number): void {
    this.fraction = Math.max(this.fraction, Math.min(1, fraction));
    this.options.onProgress?.({ stage, fraction: this.fraction, ...(cost === undefined ? {} : { cost }) });
  }

  /** A call that solves several times says each thing once. */
  warn(message: string): void {
    if (this.warned.has(message)) return;
    this.warned.add(message);
    (this.options.onWarning ?? console.warn)(message);
  }
}

export function cancellation(signal: AbortSignal): UflError {
  return new UflError('aborted', 'The call was cancelled by its signal.', { cause: signal.reason });
}

export function unlessCancelled<Result>(pending: Promise<Result>, signal?: AbortSignal): Promise<Result> {
  if (!signal) return pending;
  return new Promise((resolve, reject) => {
    const cancel = (): void => reject(cancellation(signal));
    if (signal.aborted) cancel();
    signal.addEventListener('abort', cancel);
    void pending.then(resolve, reject).finally(() => signal.removeEventListener('abort', cancel));
  });
}

/** Browsers delay nested timers by 4 ms, and by a second in hidden tabs; messages are not delayed. */
function nextTask(): Promise<void> {
  return new Promise((resolve) => {
    if (typeof setImmediate === 'function') return void setImmediate(resolve);
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      port1.close();
      resolve();
    };
    port2.postMessage(undefined);
  });
}
