// The validated problems that the solver and the certificates take. Everything is in the caller's units and order.
import type { SparseRows } from './sparse.js';
import type { Matrix, Metric } from './types.js';

export type Goal =
  /** `sitePrices`, where present, holds a price for each site, and `price` is their mean. */
  | { kind: 'price'; price: number; sitePrices?: Float64Array }
  /** `count` includes the existing facilities. */
  | { kind: 'count'; count: number };

interface ProblemBase {
  /** Finite, at least 0, and not all 0. Absent when all are 1. */
  weights?: Float64Array;
  /** Absent when the price is to be chosen from the data. */
  goal?: Goal;
}

export interface PointProblem extends ProblemBase {
  kind: 'points';
  points: Matrix;
  metric: Metric;
  sites: 'anywhere' | 'points' | Matrix;
  existing?: Matrix;
}

/** The items are both clients and sites. */
export interface MetricProblem extends ProblemBase {
  kind: 'metric';
  count: number;
  distance: (i: number, j: number) => number;
  existing: Uint32Array;
}

/** A row for each client and a column for each site. Costs are at least 0; Infinity forbids a pair. */
export interface TableProblem extends ProblemBase {
  kind: 'table';
  costs: Matrix;
  existing: Uint32Array;
}

/** A row for each client, whose columns are sites and rise. A pair that is not listed is forbidden. */
export interface PairsProblem extends ProblemBase {
  kind: 'pairs';
  costs: SparseRows;
  existing: Uint32Array;
}

/** Clients and sites are numbered by their places in `clientNodes` and `siteNodes`. */
export interface GraphProblem extends ProblemBase {
  kind: 'graph';
  /** A row for each node, with the edges that lead to it. So a search from a site finds the paths to it. */
  inward: SparseRows;
  directed: boolean;
  clientNodes: Uint32Array;
  siteNodes: Uint32Array;
  existing: Uint32Array;
}

export type Problem = PointProblem | MetricProblem | TableProblem | PairsProblem | GraphProblem;
