// For a small problem with free facilities. The `table` search finds its best solution at the points, which is also a
// solution anywhere, and often near another one than `parts` finds by itself.
import { cheaperUnder } from '../goal.js';
import { layOut } from '../layout/layout.js';
import type { AnywhereSpace } from '../spaces/anywhere.js';
import { SiteSpace } from '../spaces/at-sites.js';
import { atPlaces } from '../spaces/points.js';
import { finish } from '../steps/finish.js';
import { searchParts } from './parts/index.js';
import type { Search, SearchRequest } from './search.js';
import { searchTable } from './table/index.js';

export function searchAlsoFromPoints({ prepared, existing }: AnywhereSpace): Search {
  return async (session, space, request) => {
    const { goal, effort } = request;
    const count = goal.kind === 'count' ? goal.count : undefined;
    const half = (first: number): SearchRequest => ({
      ...request,
      report: (stage, fraction) => request.report(stage, first + fraction / 2),
    });
    const found = await searchParts(session, space, half(0));
    if (found.layout.connectionCost === 0 && count !== undefined) return found;
    const usual = await finish(session, space, found.layout, effort, count);
    if (session.run.outOfTime()) return { ...found, layout: usual };

    const pointSpace = new SiteSpace(session, prepared, existing, { prepared });
    const atPoints = await searchTable(session, pointSpace, half(0.5));
    const freed = await layOut(space, atPlaces(atPoints.layout.facilities.centres), { accuracy: 'exact' });
    const other = await finish(session, space, freed, effort, count);
    return { ...found, search: 'parts+table', layout: cheaperUnder(goal, space, usual, other) };
  };
}
