import type { Run } from '../problem/run.js';

/** Steps of work, each a few nanoseconds, between two checkpoints. */
const STEPS_PER_PAUSE = 200_000;
const STEPS_PER_REPORT = 20_000_000;
/** How long the work may go on after the time is up, for as long as there is no useful bound. */
const GRACE_SECONDS = 1;

/** Unwinds a pass that the time limit has cut short, and that therefore proves nothing. */
export class OutOfTime extends Error {}

/** Counts work, for budgets that do not depend on a clock, and lets the caller's events through. */
export class Pace {
  steps = 0;
  /** Called at a pause every so often, as one pass can take seconds. */
  report?: () => void;
  hasBound = false;
  private deadline?: number;
  private nextPause = 0;
  private nextReport = 0;

  constructor(readonly run: Run) {}

  /** Adds `steps` and says whether it is time to await `pause`. */
  due(steps: number): boolean {
    this.steps += steps;
    return this.steps >= this.nextPause;
  }

  async pause(): Promise<void> {
    this.nextPause = this.steps + STEPS_PER_PAUSE;
    if (this.steps >= this.nextReport) {
      this.nextReport = this.steps + STEPS_PER_REPORT;
      this.report?.();
    }
    await this.run.checkpoint();
    if (!this.run.outOfTime()) return;
    this.deadline ??= this.run.elapsed + GRACE_SECONDS;
    if (this.hasBound || this.run.elapsed > this.deadline) throw new OutOfTime();
  }
}
