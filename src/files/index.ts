// The entry point `ufl-webgpu/files`, for Node. docs/large.md describes it.
import type { Points } from '../problem/types.js';
import { assignNamed, solveNamed } from './calls.js';
import type { AssignFilesOptions, FilesAssignment, FilesSolution, SolveFilesOptions } from './types.js';

export { startWorker } from './runners/worker.js';
export type {
  AssignFilesOptions,
  FilesAssignment,
  FilesProgress,
  FilesSolution,
  FilesWorker,
  LabelBlock,
  SolveFilesOptions,
  WorkerOptions,
} from './types.js';

/** Solves files or folders as one input, in the order given, within a memory budget. */
export function solveFiles(paths: string | readonly string[], options: SolveFilesOptions = {}): Promise<FilesSolution> {
  return solveNamed(paths, options);
}

/** Finds the nearest of the facilities for each point of files or folders, within a memory budget. */
export function assignFiles(
  paths: string | readonly string[],
  facilities: Points,
  options: AssignFilesOptions = {},
): Promise<FilesAssignment> {
  return assignNamed(paths, facilities, options);
}
