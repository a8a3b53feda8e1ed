// The price of a facility where the caller gave neither a price nor a count.
import { Random } from '../../problem/random.js';
import { drawFacilities } from '../layout/grow.js';
import type { Space } from '../spaces/space.js';

/** The cost of serving all clients from one place over the root of their number, to two digits. It does not depend on the seed. */
export async function choosePrice(space: Space): Promise<number> {
  const { existing, weights } = space;
  const random = new Random(0);
  let least = Infinity;
  for (let attempt = 0; attempt < 3; attempt++) {
    const { distances } = await space.assign(
      drawFacilities(space, { ...existing, sites: new Uint32Array(0) }, weights, 1, random),
      { accuracy: 'exact' },
    );
    least = Math.min(
      least,
      distances.reduce(
        (sum, distance, client) => sum + (distance < (space.forbidden ?? Infinity) ? weights[client] * distance : 0),
        0,
      ),
    );
  }
  return Number((least / Math.sqrt(weights.length)).toPrecision(2)) || 1;
}
