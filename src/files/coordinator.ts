// The process that was called. It hands out the tasks of each stage and does the small steps between them itself.
import type { Work, Workload } from '../backend/engine.js';
import { Random } from '../problem/random.js';
import { cancellation } from '../problem/run.js';
import type { Meter } from './progress.js';
import type { Runner } from './runners/runner.js';
import type { Kind, Performer, RequestOf, ResultOf } from './tasks/index.js';
import type { Name, WorkFolder } from './work/folder.js';

export interface Stage {
  /** What the user sees. */
  title: string;
  /** What the names of its records start with. */
  name: string;
  /** Its rough share of the work that is left. */
  share: number;
}

export class Coordinator {
  /** The rows that tasks have read from the input, or would have if their records had not been there. */
  rowsRead = 0;

  constructor(
    readonly folder: WorkFolder,
    readonly meter: Meter,
    private readonly runner: Runner,
    private readonly performer: Performer,
    readonly options: { seed: number; signal?: AbortSignal; warn(message: string): void },
  ) {}

  /** Runs a task for each request, and gives the names of their records in the same order. */
  async tasks<Of extends Kind>(kind: Of, stage: Stage, requests: RequestOf<Of>[]): Promise<Name<ResultOf<Of>>[]> {
    await this.checkpoint();
    const { seed } = this.options;
    const random = new Random(seed);
    const tasks = requests.map((request, i) => ({
      kind,
      name: `${stage.name}-${i}`,
      seed: i === 0 ? seed : random.uint32(),
      request,
    }));
    const pending = tasks.filter(({ name }) => !this.folder.has(name));
    const doneBefore = tasks.length - pending.length;
    await this.meter.stage(
      stage.title,
      stage.share,
      (report) => this.runner.run(pending, (done) => report((doneBefore + done) / tasks.length)),
      doneBefore / tasks.length,
    );
    return tasks.map(({ name }) => name);
  }

  /** Computes a record in this process, unless it exists. */
  async here<Content extends object>(stage: Stage, size: Workload, work: Work<Content>): Promise<Name<Content>> {
    const { seed } = this.options;
    const make = (report: (fraction: number) => void): Promise<Name<Content>> =>
      this.folder.remember<Content>(stage.name, () =>
        this.performer.compute(size, work, { seed, onProgress: ({ fraction }) => report(fraction) }),
      );
    return this.meter.stage(stage.title, stage.share, make, Number(this.folder.has(stage.name)));
  }

  /** Lets signals through, and throws once the call is cancelled. */
  async checkpoint(): Promise<void> {
    await new Promise(setImmediate);
    const { signal } = this.options;
    if (signal?.aborted) throw cancellation(signal);
  }
}
