// The default method, step by step. Opening the space has prepared the points and applied the map (Theorem 1.1).
import type { Session } from '../backend/session.js';
import type { SearchOptions } from '../problem/types.js';
import { searchParts } from './searches/parts/index.js';
import type { Found, SearchRequest } from './searches/search.js';
import type { Space } from './spaces/space.js';
import { finish } from './steps/finish.js';

export type PipelineRequest = Omit<SearchRequest, 'effort'> & Pick<SearchOptions, 'effort'>;

/** The share of the progress bar that the search fills. */
const SEARCH_SHARE = 0.9;

export async function runPipeline(session: Session, space: Space, request: PipelineRequest): Promise<Found> {
  const { goal, effort = 'default' } = request;
  const report: SearchRequest['report'] = (stage, fraction, cost) =>
    request.report(stage, SEARCH_SHARE * fraction, cost);
  const found = await searchParts(session, space, { ...request, effort, report });

  request.report('finish', SEARCH_SHARE);
  const count = goal.kind === 'count' ? goal.count : undefined;
  const layout = await session.run.stage('finish', () => finish(session, space, found.layout, effort, count));
  return { search: 'parts', ...found, layout };
}
