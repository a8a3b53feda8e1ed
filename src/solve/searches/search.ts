// What all searches have in common.
import type { Session } from '../../backend/session.js';
import type { Goal } from '../../problem/problem.js';
import type { FiniteEffort, SearchOptions } from '../../problem/types.js';
import type { Layout, Space } from '../spaces/space.js';

export interface SearchRequest extends Pick<SearchOptions, 'kappa' | 'keepParts'> {
  goal: Goal;
  effort: FiniteEffort;
  /** A layout to start from. The search may overwrite its arrays. */
  start?: Layout;
  /** Receives the stage, the share of the search that is done, and the best cost so far. */
  report(stage: string, fraction: number, cost?: number): void;
}

export interface Found {
  /** Its labels need only be nearly right. */
  layout: Layout;
  /** Whether its facilities are medians and its labels exact already. */
  isFinished?: boolean;
  /** What ran, as `stats.search` names it. */
  search?: string;
  /** No solution costs less. It is Infinity where `layout` is proven to be optimal. */
  lowerBound?: number;
  /** Whether every solution costs a whole number, so that a bound may be rounded up. */
  wholeCosts?: boolean;
  /** Of the first partition; 1 where there was none. */
  partCount: number;
  partOfClient?: Uint32Array;
  /** The dimension in which the search ran, if that is not the space's own. */
  dimensions?: number;
}

export type Search = (session: Session, space: Space, request: SearchRequest) => Promise<Found>;
