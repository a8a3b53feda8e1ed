import type { Random } from '../problem/random.js';
import type { Run } from '../problem/run.js';
import type { Backend } from './backend.js';

/** What one call of the public interface works with. */
export interface Session {
  readonly run: Run;
  readonly random: Random;
  readonly backend: Backend;
}
