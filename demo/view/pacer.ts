import { clamp } from './camera.js';

/** The time that a frame should take on the device while the camera moves. */
const FRAME_MILLISECONDS = 33;
const REFRESH_MILLISECONDS = 16;
const MOST_FRAMES_AHEAD = 10;

/**
 * Lets frames run ahead of the device's reports. Firefox sends those only every 100 ms, so to wait for each would
 * hold it to ten frames a second.
 */
export class Pacer {
  /** Resolves when the latest frame is done. */
  last: Promise<unknown> = Promise.resolve();
  private readonly unfinished: Promise<unknown>[] = [];
  private readonly framesAhead: number;
  private headroom = 1;

  /** `reportDelay` is how many milliseconds an idle device takes to say that it is done. */
  constructor(private readonly reportDelay: number) {
    this.framesAhead = Math.min(MOST_FRAMES_AHEAD, 2 + Math.floor(reportDelay / REFRESH_MILLISECONDS));
  }

  /** Waits only if the device is far behind. Gives the factor by which frames that are `timed` could grow. */
  async follow(done: Promise<unknown>, timed: boolean): Promise<number> {
    const started = performance.now();
    this.last = done
      .catch(() => undefined)
      .then(() => {
        this.unfinished.shift();
        const room = clamp((FRAME_MILLISECONDS + this.reportDelay) / (performance.now() - started), 0.5, 2);
        // Frames in flight all report on about the same size, so each makes only its part of the change.
        if (timed) this.headroom *= room ** (1 / (1 + this.unfinished.length));
      });
    this.unfinished.push(this.last);
    if (this.unfinished.length > this.framesAhead) await this.unfinished[0];
    const { headroom } = this;
    this.headroom = 1;
    return headroom;
  }
}
