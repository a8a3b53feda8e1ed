// The price of a facility where the caller gave neither a price nor a count. It does not depend on the seed.
import type { Session } from '../../../backend/session.js';
import { Random } from '../../../problem/random.js';
import { quantile, spacedSample } from '../../../problem/statistics.js';
import { drawFacilities } from '../../layout/grow.js';
import { selectFacilities } from '../../layout/layout.js';
import { AnywhereSpace } from '../../spaces/anywhere.js';
import type { Space } from '../../spaces/space.js';
import { PRICE } from './parameters.js';
import { findPlateau, type Plateau } from './plateau.js';

export interface ChosenPrice {
  /** To two digits. */
  price: number;
  /** Absent where the data suggests no count. */
  plateau?: Plateau;
}

export async function choosePrice(session: Session, space: Space): Promise<ChosenPrice> {
  const { prepared } = space;
  const hasStructure = prepared && space.weights.length >= PRICE.fewestPoints;
  const plateau = hasStructure
    ? await findPlateau(session.run, new AnywhereSpace(session, prepared, selectFacilities(space.existing, [])))
    : undefined;
  const price = plateau ? Math.sqrt(plateau.lowest) * Math.sqrt(plateau.highest) : await priceByScale(space);
  return { price: Number(price.toPrecision(2)) || 1, plateau };
}

/** The cost of serving all clients from one place, over the root of their number. */
async function priceByScale(space: Space): Promise<number> {
  const { existing, weights } = space;
  const random = new Random(0);
  let least = Infinity;
  for (let attempt = 0; attempt < 3; attempt++) {
    const place = drawFacilities(space, { ...existing, sites: new Uint32Array(0) }, weights, 1, random);
    const { distances } = await space.assign(place, { accuracy: 'exact' });
    const limit = outlierDistance(distances);
    const cost = distances.reduce(
      (sum, distance, client) => sum + (distance < limit ? weights[client] * distance : 0),
      0,
    );
    least = Math.min(least, cost);
  }
  return least / Math.sqrt(weights.length);
}

function outlierDistance(distances: Float64Array): number {
  const some = spacedSample(distances, PRICE.sampled);
  // The farthest is always left out, as among few points it is more than the share.
  const share = (1 - PRICE.outlierShare) * (1 - 1 / some.length);
  return PRICE.outlierFactor * quantile(some, share) || Infinity;
}
