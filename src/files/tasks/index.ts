// Runs tasks in this process, for a local call and for a worker alike.
import { Engine, type Work, type Workload } from '../../backend/engine.js';
import { rowCount } from '../../problem/points.js';
import type { CallOptions } from '../../problem/types.js';
import { Dataset } from '../input/dataset.js';
import { rangesOf } from '../input/lots.js';
import { nameOf, type WorkFolder } from '../work/folder.js';
import { anyObject, fields, integer, oneOf } from '../work/shape.js';
import { label } from './label.js';
import { labelPart } from './label-part.js';
import { open } from './open.js';
import { axisPulls, pulls } from './median-sums.js';
import { rivals } from './rivals.js';
import { sample } from './sample.js';
import { gather, scatter } from './scatter.js';
import { solve } from './solve.js';
import { solvePart } from './solve-part.js';
import type { TaskContext, TaskKind } from './task.js';

const KINDS = { open, solve, sample, pulls, axisPulls, rivals, label, scatter, solvePart, labelPart, gather };

export type Kind = keyof typeof KINDS;
export type RequestOf<Of extends Kind> = Parameters<(typeof KINDS)[Of]['run']>[0];
export type ResultOf<Of extends Kind> = Awaited<ReturnType<(typeof KINDS)[Of]['run']>>;

export interface Task {
  kind: Kind;
  /** Of the record that it writes. */
  name: string;
  seed: number;
  request: object;
}

export const TASK = fields<Task>({
  kind: oneOf(Object.keys(KINDS) as Kind[]),
  name: nameOf(),
  seed: integer,
  request: anyObject,
});

/** One process's threads or GPU, and its memory for a lot. */
export class Performer {
  private readonly engine = new Engine();
  /** Kept between tasks, as fresh memory is slow to map and old memory waits for the garbage collector. */
  private buffer = new ArrayBuffer(0);

  constructor(private readonly options: CallOptions) {}

  compute<Result>(size: Workload, work: Work<Result>, options: CallOptions): Promise<Result> {
    const { backend, device, threads, signal, onWarning } = this.options;
    return this.engine.call({ backend, device, threads, signal, onWarning, ...options }, size, work);
  }

  /** Writes the task's record, unless another process has. */
  async perform(folder: WorkFolder, task: Task, report: (fraction: number) => void = () => {}): Promise<void> {
    const kind = KINDS[task.kind] as TaskKind<unknown, object>;
    const request = kind.request(task.request, 'request');
    await folder.remember(task.name, () => kind.run(request, this.contextFor(folder, task, report)));
  }

  dispose(): Promise<void> {
    return this.engine.dispose();
  }

  private contextFor(folder: WorkFolder, { name, seed }: Task, report: TaskContext['report']): TaskContext {
    let dataset: Dataset | undefined;
    const context: TaskContext = {
      folder,
      name,
      seed,
      report,
      signal: this.options.signal,
      // The tasks that open the files run before there is one.
      get dataset() {
        return (dataset ??= new Dataset(folder));
      },
      compute: (size, work) => this.compute(size, work, { seed, onProgress: ({ fraction }) => report(fraction) }),
      withLot: (lot, work) => context.withRows(rangesOf(lot, context.dataset.points), work),
      withRows: (ranges, work) =>
        context.dataset.withRows(ranges, this.roomFor, (rows) => {
          const size = { count: rowCount(rows.points), dimensions: rows.points.dimensions };
          return context.compute(size, (session) => work(rows, session));
        }),
    };
    return context;
  }

  private readonly roomFor = (bytes: number): ArrayBuffer => {
    // Lots differ a little in size.
    if (this.buffer.byteLength < bytes) this.buffer = new ArrayBuffer(Math.ceil(1.1 * bytes));
    return this.buffer;
  };
}
