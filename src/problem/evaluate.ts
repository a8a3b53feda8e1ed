// The one judge. It prices a layout and checks its constraints, in float64.
import type { Constraints, Goal } from './problem.js';
import { type Assignment, UNSERVED } from './types.js';

/** A load may pass its capacity by this share, so that three demands of 0.1 fit into 0.3. */
export const LOAD_ROUNDING = 1e-10;

/** What the clients pay and take. Without weights each has 1, and without demands each takes its weight. */
export interface Amounts {
  weights?: ArrayLike<number>;
  demands?: ArrayLike<number>;
}

/** What a layout is judged by. Lists by site follow the layout's numbering of the sites. */
export interface Terms extends Amounts {
  goal: Goal;
  /** The first facilities, which cost nothing. */
  existingCount: number;
  penalty?: number;
  constraints?: Constraints;
}

export interface Evaluation {
  /** What the objective makes least: the sum of the three costs. */
  value: number;
  openingCosts: number;
  connectionCost: number;
  penaltyCost: number;
  /** The clients that pay the penalty. */
  unserved: number;
  /** By facility: the demand that it serves. */
  loads: Float64Array;
  /** The demand above the capacities. */
  overload: number;
  /** The clients that must be served but are not, or not within maxDistance. They add nothing to the costs. */
  stranded: number;
  /** 0 where every constraint holds, and otherwise about how many clients would have to move. */
  violation: number;
}

/** A client is better off unserved than with a facility that is farther than the penalty. */
export const isServed = (label: number, distance: number, penalty = Infinity): boolean =>
  label !== UNSERVED && distance <= penalty && distance < Infinity;

/** How badly a distance breaks maxDistance, where 1 is as bad as leaving the client out. Any breach counts for some. */
export function overreach(distance: number, maxDistance: number): number {
  return distance <= maxDistance ? 0 : 0.02 + (0.98 * (distance - maxDistance)) / distance;
}

export function evaluate(terms: Terms, layout: Assignment & { facilities: { sites: ArrayLike<number> } }): Evaluation {
  return new Evaluator(terms, layout.facilities.sites).add(layout).result();
}

/** Whether the first is nearer to feasible than the second, or as near and cheaper. */
export function isBetter(first: Evaluation, second: Evaluation): boolean {
  return first.violation === second.violation ? first.value < second.value : first.violation < second.violation;
}

/** What the new facilities cost together. `sites` has an entry for each facility. */
export function openingCostsOf({ goal, existingCount }: Terms, sites: ArrayLike<number>): number {
  if (goal.kind === 'count') return 0;
  if (!goal.sitePrices) return goal.price * (sites.length - existingCount);
  let sum = 0;
  for (let facility = existingCount; facility < sites.length; facility++) sum += goal.sitePrices[sites[facility]];
  return sum;
}

/** `evaluate` for clients that come in blocks. */
export class Evaluator {
  private readonly loads: Float64Array;
  private clients = 0;
  private demand = 0;
  private connectionCost = 0;
  private unservedWeight = 0;
  private unserved = 0;
  private stranded = 0;
  private misses = 0;

  /** `sites` has an entry for each facility. Its values matter only where sites differ in price or capacity. */
  constructor(
    private readonly terms: Terms,
    private readonly sites: ArrayLike<number>,
  ) {
    this.loads = new Float64Array(sites.length);
  }

  add({ labels, distances }: Assignment, { weights, demands = weights }: Amounts = this.terms): this {
    const { penalty = Infinity, constraints } = this.terms;
    const maxDistance = constraints?.maxDistance ?? Infinity;
    const { loads } = this;
    let { connectionCost, demand } = this;
    for (let client = 0; client < labels.length; client++) {
      const weight = weights ? weights[client] : 1;
      const distance = distances[client];
      demand += demands ? demands[client] : 1;
      if (isServed(labels[client], distance, penalty)) {
        loads[labels[client]] += demands ? demands[client] : 1;
        if (distance <= maxDistance) connectionCost += weight * distance;
        else this.strand(overreach(distance, maxDistance));
      } else if (penalty < Infinity) {
        this.unserved++;
        this.unservedWeight += weight;
      } else {
        this.strand(1);
      }
    }
    this.clients += labels.length;
    this.connectionCost = connectionCost;
    this.demand = demand;
    return this;
  }

  result(): Evaluation {
    const { connectionCost, unserved, stranded, loads } = this;
    const openingCosts = openingCostsOf(this.terms, this.sites);
    const penaltyCost = unserved > 0 ? this.terms.penalty! * this.unservedWeight : 0;
    const overload = this.overload();
    const violation = this.misses + (overload && (overload * this.clients) / this.demand);
    const value = openingCosts + connectionCost + penaltyCost;
    return { value, openingCosts, connectionCost, penaltyCost, unserved, loads, overload, stranded, violation };
  }

  private strand(miss: number): void {
    this.stranded++;
    this.misses += miss;
  }

  private overload(): number {
    if (!this.terms.constraints) return 0;
    const { capacity, existingCapacities } = this.terms.constraints;
    return this.loads.reduce((sum, load, facility) => {
      const room =
        existingCapacities[facility] ?? (typeof capacity === 'number' ? capacity : capacity[this.sites[facility]]);
      return sum + Math.max(0, load - room * (1 + LOAD_ROUNDING));
    }, 0);
  }
}
