// The progress of a call on files, with an estimate of the time left and the seconds of each stage.
import type { FilesProgress } from './types.js';

/** Before this much time has passed, the rate is mostly that of starting up. */
const SECONDS_BEFORE_ESTIMATE = 1;

export class Meter {
  readonly seconds: Record<string, number> = {};
  private readonly started = performance.now();
  private fraction = 0;
  /** The share that took no time, as an earlier call had done it. */
  private inherited = 0;

  constructor(private readonly onProgress?: (progress: FilesProgress) => void) {}

  get elapsed(): number {
    return (performance.now() - this.started) / 1000;
  }

  /**
   * Runs a stage that moves the progress on by `share` of what is left. `work` reports how much of the stage is done;
   * `doneBefore` says how much was done when it began.
   */
  async stage<Result>(
    stage: string,
    share: number,
    work: (report: (fraction: number) => void) => Promise<Result>,
    doneBefore = 0,
  ): Promise<Result> {
    const from = this.fraction;
    const width = share * (1 - from);
    const before = this.elapsed;
    const report = (fraction: number): void => this.show(stage, from + fraction * width);
    this.inherited += doneBefore * width;
    report(doneBefore);
    const result = await work(report);
    report(1);
    this.seconds[stage] = (this.seconds[stage] ?? 0) + this.elapsed - before;
    return result;
  }

  finish(cost: number): void {
    this.onProgress?.({ stage: 'done', fraction: 1, secondsLeft: 0, cost });
  }

  private show(stage: string, fraction: number): void {
    this.fraction = Math.max(this.fraction, Math.min(1, fraction));
    const earned = this.fraction - this.inherited;
    const hasRate = earned > 1e-3 && this.elapsed >= SECONDS_BEFORE_ESTIMATE;
    const estimate = hasRate ? { secondsLeft: (this.elapsed * (1 - this.fraction)) / earned } : {};
    this.onProgress?.({ stage, fraction: this.fraction, ...estimate });
  }
}
