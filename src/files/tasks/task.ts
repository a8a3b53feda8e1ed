// What all kinds of task have in common. A task is plain data, and its result depends on nothing but that data and the
// files that it names. So it may run anywhere, and twice.
import type { Work, Workload } from '../../backend/engine.js';
import type { Session } from '../../backend/session.js';
import type { Dataset, Rows } from '../input/dataset.js';
import type { Lot, Range } from '../input/lots.js';
import type { WorkFolder } from '../work/folder.js';
import type { Shape } from '../work/shape.js';

type RowWork<Result> = (rows: Rows, session: Session) => Promise<Result>;

/** What a task works with. */
export interface TaskContext {
  readonly folder: WorkFolder;
  /** The name of the task's record. */
  readonly name: string;
  readonly seed: number;
  readonly dataset: Dataset;
  readonly signal?: AbortSignal;
  /** Runs `work` on this process's threads or GPU. */
  compute<Result>(size: Workload, work: Work<Result>): Promise<Result>;
  /** The same on some rows, which last until `work` is done. */
  withRows<Result>(ranges: Range[], work: RowWork<Result>): Promise<Result>;
  withLot<Result>(lot: Lot, work: RowWork<Result>): Promise<Result>;
  /** Tells the share of the task that is done. */
  report(fraction: number): void;
}

export interface TaskKind<Request, Result extends object> {
  request: Shape<Request>;
  run(request: Request, context: TaskContext): Promise<Result>;
}
