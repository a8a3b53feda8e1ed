// Who is served, and what that comes to, in the caller's order.
import { sumOf } from '../../problem/groups.js';
import { type Assignment, type SolutionBase, UNSERVED } from '../../problem/types.js';

export type Service = Pick<SolutionBase, 'loads' | 'unserved' | 'connectionCost' | 'penaltyCost'>;

export interface Terms {
  weights?: Float64Array;
  demands?: Float64Array;
  penalty?: number;
}

export function serviceOf({ labels, distances }: Assignment, count: number, terms: Terms): Service {
  const { weights, demands = weights, penalty = 0 } = terms;
  const loads = new Float64Array(count);
  const left: number[] = [];
  let connectionCost = 0;
  for (let client = 0; client < labels.length; client++) {
    const weight = weights ? weights[client] : 1;
    if (labels[client] === UNSERVED) {
      left.push(weight);
      continue;
    }
    connectionCost += weight * distances[client];
    loads[labels[client]] += demands ? demands[client] : 1;
  }
  return { loads, unserved: left.length, connectionCost, penaltyCost: left.length > 0 ? penalty * sumOf(left) : 0 };
}
