// What a thread of the pool offers.
import { transfer } from 'comlink';
import { type Job, type Kernels, runChunk } from './job.js';
import { buffersOf, Searcher } from './searcher.js';
import type { PartResult, PartTask } from '../part-task.js';

export interface Modules {
  kernels: WebAssembly.Module;
  search: WebAssembly.Module;
}

export interface WorkerApi {
  start(modules: Modules, memory: WebAssembly.Memory): void;
  /** Takes chunks of the job until none is left. */
  help(job: Job, thread: number): void;
  /** Ends early once `stop[0]` is set. */
  search(task: PartTask, stop: Int32Array): PartResult;
}

export function createWorkerApi(): WorkerApi {
  let kernels: Kernels;
  let searcher: Searcher;
  return {
    start(modules, memory) {
      kernels = new WebAssembly.Instance(modules.kernels, { env: { memory } }).exports as Kernels;
      searcher = new Searcher(new WebAssembly.Instance(modules.search));
    },
    help(job, thread) {
      while (runChunk(kernels, job, thread));
    },
    search(task, stop) {
      searcher.load(task);
      while (Atomics.load(stop, 0) === 0 && searcher.step());
      const result = searcher.result();
      return transfer(result, buffersOf(result));
    },
  };
}
