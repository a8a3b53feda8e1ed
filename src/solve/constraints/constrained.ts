// A problem under constraints, as its searches see it. It lies on a space, but keeps apart the equal points and equal
// sites that the space merges: equal clients may go to different facilities, and sites at one place may differ in capacity.
import type { Session } from '../../backend/session.js';
import { hasCapacities } from '../../problem/constraints.js';
import { evaluate, LOAD_ROUNDING, type Terms } from '../../problem/evaluate.js';
import { allItems, groupByLabel, pick } from '../../problem/groups.js';
import type { Goal, Problem } from '../../problem/problem.js';
import type { FiniteEffort } from '../../problem/types.js';
import type { OpenSpace } from '../spaces/open.js';
import type { Facilities, Layout, Space } from '../spaces/space.js';
import { Sites } from './sites.js';

/** `evaluate` takes it as it is. A copy with fewer clients and existing facilities is a slice or a sample of it. */
export interface Constrained extends Required<Terms> {
  session: Session;
  effort: FiniteEffort;
  space: Space;
  sites: Sites;
  hasCapacities: boolean;
  /** By client, in the space's order: its client in the space, and the caller's row. */
  rows: Uint32Array;
  inputs: Uint32Array;
  weights: Float64Array;
  demands: Float64Array;
}

export function constrain(
  session: Session,
  open: OpenSpace,
  problem: Problem & { goal: Goal },
  effort: FiniteEffort,
): Constrained {
  const { space } = open;
  const { goal, penalty = Infinity } = problem;
  const existingCount = space.existing.sites.length;
  const existingCapacities = new Float64Array(existingCount).fill(Infinity);
  const constraints = problem.constraints ?? { capacity: Infinity, existingCapacities, maxDistance: Infinity };
  const rowOfInput = open.clientOfInput ?? allItems(space.weights.length);
  const inputs = groupByLabel(rowOfInput, space.weights.length).members;
  const weights = problem.weights ? pick(problem.weights, inputs) : new Float64Array(inputs.length).fill(1);
  return {
    session,
    effort,
    space,
    sites: new Sites(open, goal),
    goal,
    existingCount,
    penalty,
    constraints,
    hasCapacities: hasCapacities(constraints),
    rows: pick(rowOfInput, inputs),
    inputs,
    weights,
    demands: problem.demands ? pick(problem.demands, inputs) : weights,
  };
}

/** The problem without the kind of constraint that the layout keeps. It is the same object if there is none. */
export function brokenBy(problem: Constrained, layout: Layout): Constrained {
  const { constraints, hasCapacities } = problem;
  const { overload, stranded } = evaluate(problem, layout);
  if (!hasCapacities || constraints.maxDistance === Infinity || overload > 0 === stranded > 0) return problem;
  if (overload > 0) return { ...problem, constraints: { ...constraints, maxDistance: Infinity } };
  const existingCapacities = constraints.existingCapacities.map(() => Infinity);
  return { ...problem, hasCapacities: false, constraints: { ...constraints, capacity: Infinity, existingCapacities } };
}

export function withClients(problem: Constrained, chosen: Uint32Array): Constrained {
  const [weights, demands] = [pick(problem.weights, chosen), pick(problem.demands, chosen)];
  return { ...problem, rows: pick(problem.rows, chosen), inputs: pick(problem.inputs, chosen), weights, demands };
}

/** No client is served from farther: that is forbidden, or dearer than the penalty. */
export const reachOf = ({ constraints, penalty }: Constrained): number => Math.min(constraints.maxDistance, penalty);

/** The demand that the facilities must hold. */
export function demandToHold({ demands, penalty }: Constrained): number {
  return penalty < Infinity ? 0 : demands.reduce((sum, demand) => sum + demand, 0);
}

export function capacityAt({ constraints: { capacity } }: Constrained, site: number): number {
  return typeof capacity === 'number' ? capacity : capacity[site];
}

/** Of facilities that start with the existing ones, rounding included. */
export function capacitiesOf(problem: Constrained, { sites }: Facilities): Float64Array {
  const { existingCapacities } = problem.constraints;
  return Float64Array.from(
    sites,
    (site, i) => (existingCapacities[i] ?? capacityAt(problem, site)) * (1 + LOAD_ROUNDING),
  );
}

export function priceAt({ goal }: Constrained, site: number): number {
  return goal.kind === 'price' ? (goal.sitePrices?.[site] ?? goal.price) : 0;
}

/** Of facilities that start with the existing ones. */
export function pricesOf(problem: Constrained, { sites }: Facilities): Float64Array {
  return Float64Array.from(sites, (site, i) => (i < problem.existingCount ? 0 : priceAt(problem, site)));
}
