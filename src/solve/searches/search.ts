// What all searches have in common.
import type { Session } from '../../backend/session.js';
import type { Goal } from '../../problem/problem.js';
import type { FiniteEffort, PaperStats, SearchOptions } from '../../problem/types.js';
import type { Layout, Space } from '../spaces/space.js';

export interface SearchRequest extends Pick<SearchOptions, 'kappa'> {
  goal: Goal;
  effort: FiniteEffort;
  /** A layout to start from. The search may overwrite its arrays. */
  start?: Layout;
  /** Under constraints: the caller's start, which no step may overwrite. */
  given?: Layout;
  /** Receives the stage, the share of the search that is done, and the best cost so far. */
  report(stage: string, fraction: number, cost?: number): void;
}

/** How the clients were first split into parts. */
export interface Partition {
  count: number;
  partOfClient: Uint32Array;
  /** The dimension in which the parts were searched. */
  dimensions: number;
}

export interface Found {
  /** Its labels need only be nearly right, unless it `isFinished`. */
  layout: Layout;
  /** What the search has proven: that no layout is better, or that none serves every client. */
  status?: 'optimal' | 'infeasible';
  /** No solution costs less. */
  lowerBound?: number;
  /** Whether every solution costs a whole number, so that a bound may be rounded up. */
  wholeCosts?: boolean;
  /** Whether its facilities are medians and its labels exact already. */
  isFinished?: boolean;
  /** Whether the search has itself weighed openings against closings, on costs that are known to be true. */
  isChecked?: boolean;
  /** Whether some cluster still holds groups that lie apart, so that it matters which groups share a facility. */
  isLumpy?: boolean;
  partition?: Partition;
  paper?: PaperStats;
}

export type Search = (session: Session, space: Space, request: SearchRequest) => Promise<Found>;
