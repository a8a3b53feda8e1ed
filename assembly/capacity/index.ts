// The search that moves facilities and clients under capacities. The host reserves and fills a task's arrays, calls
// `begin`, runs trials until the work is spent, and reads the best state back from the same arrays.
import { prepareDescent } from './descent';
import { prepareOptions } from './options';
import { prepareProposals } from './proposals';
import { prepareRecentring } from './recentre';
import { loadState, prepareState } from './state';
import { setTask, Task, work } from './task';
import { beginTrials, Tuning } from './trials';

export { keepIfBest, runTrials } from './trials';

export function reserve(bytes: usize): usize {
  return heap.alloc(bytes);
}

export function reset(): void {
  heap.reset();
}

/** Takes the state from the task's arrays, and descends from it. */
export function begin(task: Task, tuning: Tuning, seed: u32): void {
  setTask(task, seed);
  prepareOptions();
  prepareState();
  prepareDescent();
  prepareProposals();
  prepareRecentring();
  loadState();
  beginTrials(tuning);
}

export function workSpent(): f64 {
  return work;
}
