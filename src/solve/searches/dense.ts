// For points of many intrinsic dimensions: `batches`, followed by `parts` where that still gains.
import { NONE } from '../../backend/backend.js';
import type { Goal } from '../../problem/problem.js';
import type { FiniteEffort, Matrix } from '../../problem/types.js';
import { fitTo } from '../goal.js';
import { countNeedy, excessOf } from '../layout/grow.js';
import { joinFacilities, layOut } from '../layout/layout.js';
import { AnywhereSpace } from '../spaces/anywhere.js';
import type { SiteSpace } from '../spaces/at-sites.js';
import type { Facilities, Layout, Space } from '../spaces/space.js';
import { searchBatches } from './batches/index.js';
import { BATCHES } from './batches/parameters.js';
import { searchShortlist } from './batches/shortlist.js';
import { searchParts } from './parts/index.js';
import type { Search } from './search.js';

export function searchDense(space: AnywhereSpace): Search {
  return async (session, _space, request) => {
    const found = await searchBatches(session, space, request);
    const regroups = found.isLumpy && request.effort !== 'fast';
    if (!regroups && !gainsFromParts(space, found.layout, request.goal)) return found;
    const refined = await searchParts(session, space, { ...request, start: found.layout });
    return { ...refined, search: 'batches+parts' };
  };
}

/** `parts` opens facilities at clients, which is right where clients alone pay more than a facility costs. */
function gainsFromParts(space: Space, layout: Layout, goal: Goal): boolean {
  return goal.kind === 'price' && countNeedy(excessOf(space, layout), goal.price) > 0;
}

/** Finds medians with `batches`, moves them to sites, and then tries the sites near each cluster's median. */
export function searchDenseAtSites(space: SiteSpace): Search {
  return async (session, _space, request) => {
    const { goal, effort } = request;
    const rounds = BATCHES.sites.rounds[effort];
    const triesAll = triesAllSites(space.prepared.cloud.points, effort);
    // For the progress: one step for `batches`, one for each round, and as many again for `parts`.
    const steps = 1 + rounds + (triesAll ? rounds : 0);
    const free = new AnywhereSpace(session, space.prepared, space.existing);
    const { layout: first } = await searchBatches(session, free, {
      ...request,
      effort: 'fast',
      report: (stage, fraction) => request.report(stage, fraction / steps),
    });
    let draft = { facilities: sitesNear(space, first), labels: first.labels };
    // Two medians may have come to one site.
    if (draft.facilities.sites.length < first.count) {
      const tooFew = await layOut(space, draft.facilities, { accuracy: 'close' });
      draft = await fitTo(goal, session, space, tooFew);
    }
    for (let round = 1; round <= rounds && !session.run.outOfTime(); round++) {
      request.report('refine', round / steps);
      draft = await session.run.stage('refine', async () => {
        const moved = await free.polish(draft.facilities, 1, draft.labels);
        const medians = await layOut(free, moved, { accuracy: 'hinted', hints: draft.labels }, true);
        return searchShortlist(session, space, goal, draft.facilities, medians);
      });
    }
    const layout = await layOut(space, draft.facilities, { accuracy: 'hinted', hints: draft.labels }, true);
    if (!triesAll && !gainsFromParts(space, layout, goal)) return { layout, search: 'batches+table', partCount: 1 };
    const done = (1 + rounds) / steps;
    const found = await searchParts(session, space, {
      ...request,
      start: layout,
      report: (stage, fraction, cost) => request.report(stage, done + (1 - done) * fraction, cost),
    });
    return { ...found, search: 'batches+table+parts' };
  };
}

/** A site near each new facility's nearest client. */
function sitesNear(space: SiteSpace, { labels, distances, count }: Layout): Facilities {
  const nearest = new Uint32Array(count).fill(NONE);
  labels.forEach((label, client) => {
    if (nearest[label] === NONE || distances[client] < distances[nearest[label]]) nearest[label] = client;
  });
  const clients = nearest.subarray(space.existing.sites.length).filter((client) => client !== NONE);
  const distinctSites = new Set(space.near(clients).sites);
  return joinFacilities(space.existing, space.atSites(Uint32Array.from(distinctSites)));
}

/** Whether `parts` goes on after the sites near the medians have been tried. */
export function triesAllSites({ data }: Matrix, effort: FiniteEffort): boolean {
  return effort === 'best' || data.length <= BATCHES.sites.mostNumbersForParts;
}
