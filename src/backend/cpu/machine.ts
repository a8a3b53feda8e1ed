import type { Run } from '../../problem/run.js';
import type { Arena } from './arena.js';
import type { Pool } from './pool.js';

/** The pool as one call sees it. */
export interface Machine {
  readonly pool: Pool;
  readonly arena: Arena;
  readonly run: Run;
}
