// A step towards each cluster's median on every axis, which is where the 1-norm is least.
import type { Places } from '../tasks/cloud.js';
import type { AxisSums } from '../tasks/median-sums.js';

/** `lots` read the sums one at a time, so that few are in memory. A centre stays where its ties outweigh the excess. */
export function stepAlongAxes(
  { places, dimensions }: Places,
  lots: (() => AxisSums)[],
  fixed: number,
  overshoot: number,
): Places {
  const [excess, ties, stiffness] = [0, 1, 2].map(() => new Float64Array(places.length));
  for (const read of lots) {
    const more = read();
    for (let i = 0; i < places.length; i++) {
      excess[i] += more.excess[i];
      ties[i] += more.ties[i];
      stiffness[i] += more.stiffness[i];
    }
  }
  const next = places.slice();
  for (let i = fixed * dimensions; i < places.length; i++) {
    const force = Math.abs(excess[i]) - ties[i];
    if (force > 0) next[i] += (overshoot * Math.sign(excess[i]) * force) / stiffness[i];
  }
  return { places: next, dimensions };
}
