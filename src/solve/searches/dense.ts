// For points of many intrinsic dimensions: `batches`, followed by `parts` where that still gains.
import { countNeedy, excessOf } from '../layout/grow.js';
import type { AnywhereSpace } from '../spaces/anywhere.js';
import { searchBatches } from './batches/index.js';
import { searchParts } from './parts/index.js';
import type { Found, Search, SearchRequest } from './search.js';

export function searchDense(space: AnywhereSpace): Search {
  return async (session, _space, request) => {
    const found = await searchBatches(session, space, request);
    if (!gainsFromParts(space, found, request)) return found;
    return { ...(await searchParts(session, space, { ...request, start: found.layout })), search: 'batches+parts' };
  };
}

/** `parts` opens facilities at clients, which is right where clients alone pay more than a facility costs. */
function gainsFromParts(space: AnywhereSpace, { layout }: Found, { goal }: SearchRequest): boolean {
  return goal.kind === 'price' && countNeedy(excessOf(space, layout), goal.price) > 0;
}
