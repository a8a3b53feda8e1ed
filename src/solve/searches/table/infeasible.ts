import { UflError } from '../../../problem/errors.js';
import type { Selection } from './local-search.js';

/** The error for a count at which no sites were found that serve everyone. It says whether there can be any. */
export function noCover(count: number, reason: 'proof' | 'search' | 'time', best?: Selection): UflError {
  const sites = count === 1 ? 'single site' : `${count} sites`;
  const advice = 'Raise k, or give a price instead.';
  if (reason === 'proof' || !best)
    return new UflError('infeasible', `No ${sites} can serve every client: this is proven. ${advice}`);
  const cause = reason === 'time' ? 'The time ran out before the covering search found' : 'A covering search found';
  return new UflError(
    'infeasible',
    `${cause} ${reason === 'time' ? 'any' : 'no'} ${sites} that can serve every client, but it is not proven that there are none. ` +
      `At best ${best.unserved} of the ${best.labels.length} clients were left without a site. ${advice}`,
  );
}
