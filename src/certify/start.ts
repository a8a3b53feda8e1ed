// First radii, read off the solution.
import type { Goal } from '../problem/problem.js';
import type { Clients, Incumbent, Relaxation } from './relaxation.js';

export interface Start {
  radii: Float64Array;
  level: number;
  /** The share of the radii's weighted sum that pays for facilities. */
  priceShare: number;
}

/** Each client pays its own connection, and those nearest to a facility pay its price between them. */
export function startFrom(
  goal: Goal,
  solution: Incumbent,
  { rows, weights, starts }: Clients,
  { sites, opened, atClients }: Relaxation,
): Start {
  const { space } = sites;
  const standing = solution.count - opened.length;
  const radii = new Float64Array(rows.length);
  let connection = 0;
  let dearest = 0;
  for (let facility = 0; facility < solution.count; facility++) {
    for (let client = starts[facility]; client < starts[facility + 1]; client++) {
      radii[client] =
        facility < standing || 'within' in space
          ? solution.distances[rows[client]]
          : space.cost(opened[facility - standing], client);
      connection += weights[client] * radii[client];
      dearest = Math.max(dearest, weights[client] * radii[client]);
    }
  }
  // In the plane, a best solution spends half as much on facilities as on connections.
  // And one more facility could save the dearest connection.
  const level =
    goal.kind === 'price' ? goal.price : Math.max(connection / (2 * solution.count), atClients ? dearest : 0);
  let paid = 0;
  for (let facility = standing; facility < solution.count; facility++) {
    const price = sites.prices?.[opened[facility - standing]] ?? level;
    fill(
      radii.subarray(starts[facility], starts[facility + 1]),
      weights.subarray(starts[facility], starts[facility + 1]),
      price,
    );
    paid += price;
  }
  return { radii, level, priceShare: paid / (paid + connection) || 0 };
}

/** Raises the smallest radii to one height, so that their weighted sum grows by `amount`. */
function fill(radii: Float64Array, weights: Float64Array, amount: number): void {
  let height = Infinity;
  for (;;) {
    let weight = 0;
    let volume = amount;
    for (let i = 0; i < radii.length; i++) {
      if (radii[i] > height) continue;
      weight += weights[i];
      volume += weights[i] * radii[i];
    }
    if (!(volume / weight < height)) break;
    height = volume / weight;
  }
  for (let i = 0; i < radii.length; i++) radii[i] = Math.max(radii[i], height);
}
