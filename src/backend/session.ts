import type { Random } from '../problem/random.js';
import type { Run } from '../problem/run.js';
import type { Backend } from './backend.js';
import type { CpuBackend } from './cpu/backend.js';

/** What one call of the public interface works with. */
export interface Session {
  readonly run: Run;
  readonly random: Random;
  /** Does the bulk arithmetic. */
  readonly backend: Backend;
  /** Holds the points and searches the parts, whichever backend is in use. */
  readonly cpu: CpuBackend;
}
