import type { Performer, Task } from '../tasks/index.js';
import type { WorkFolder } from '../work/folder.js';

/** Runs tasks somewhere. */
export interface Runner {
  /** Resolves once every task's record exists. `report` receives the number of tasks that are done. */
  run(tasks: Task[], report: (done: number) => void): Promise<void>;
  close(): Promise<void>;
}

/** One task after another, each on all of this process's threads. */
export function localRunner(performer: Performer, folder: WorkFolder): Runner {
  return {
    async run(tasks, report) {
      for (const [done, task] of tasks.entries()) {
        await performer.perform(folder, task, (fraction) => report(done + fraction));
        report(done + 1);
      }
    },
    close: async () => {},
  };
}
