// On a line an optimal solution's clusters are intervals with a facility at a point, so the optimum is known at any size.
import { range, sum } from '../support/instances.js';

/** `places` rise. */
export function optimumOnLine(places, weights, price) {
  const best = [0];
  for (let end = 1; end <= places.length; end++) {
    best[end] = Infinity;
    for (let start = end - 1, median = start, left = 0, total = 0, cost = 0; start >= 0; start--) {
      total += weights[start];
      left += start < median ? weights[start] : 0;
      cost += weights[start] * (places[median] - places[start]);
      for (; left > total / 2; left -= weights[--median])
        cost -= (2 * left - total) * (places[median] - places[median - 1]);
      best[end] = Math.min(best[end], best[start] + price + cost);
    }
  }
  return best.at(-1);
}

/** Unevenly spread weighted points on a random line through the origin. */
export function lineInstance(random, count, dimensions, openingCost) {
  const places = range(count, () => 100 * random.uniform() ** 2).sort((a, b) => a - b);
  const weights = range(count, (row) => (row % 7 === 3 ? 0 : 0.2 + 2 * random.uniform()));
  const direction = range(dimensions, () => random.gaussian());
  const length = Math.sqrt(sum(direction.map((value) => value * value)));
  const rows = places.map((place) => direction.map((value) => (place * value) / length));
  return { places, rows, options: { weights, openingCost }, optimum: optimumOnLine(places, weights, openingCost) };
}
