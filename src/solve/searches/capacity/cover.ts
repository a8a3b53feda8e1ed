// The `cover` step: the `table` search over the pairs within maxDistance. Free facilities stand at points here.
import { evaluate } from '../../../problem/evaluate.js';
import { allItems } from '../../../problem/groups.js';
import type { Goal } from '../../../problem/problem.js';
import { gather, type SparseRows, transpose } from '../../../problem/sparse.js';
import type { Matrix } from '../../../problem/types.js';
import { type Constrained, reachOf } from '../../constraints/constrained.js';
import { adoptResult } from '../../constraints/translate.js';
import { joinFacilities } from '../../layout/layout.js';
import type { Facilities, Layout } from '../../spaces/space.js';
import { openTable } from '../../spaces/table.js';
import type { Task } from '../../steps/index.js';
import type { Found, SearchRequest } from '../search.js';
import { searchTable } from '../table/index.js';

export async function searchCover(task: Task, request: SearchRequest): Promise<Found> {
  const { session, problem } = task;
  const { goal } = request;
  const constrained = task.constrained!;
  const { space } = constrained;
  const { existing } = space;
  const unchanged = { layout: request.start! };
  const rows = allItems(space.weights.length);
  const taken = new Set(existing.sites);
  const sites =
    space.siteCount === undefined ? undefined : allItems(space.siteCount).filter((site) => !taken.has(site));
  const closed = sites ? space.atSites!(sites) : space.near(rows);
  const places = joinFacilities(existing, closed);
  const costs = await (space.ranker.pairsWithin ? sparseTable : denseTable)(constrained, places);
  if (!costs) return unchanged;

  const standing = existing.sites.length;
  const weights = new Float64Array(rows.length);
  constrained.rows.forEach((row, client) => (weights[row] += constrained.weights[client]));
  const sitePrices = space.sitePrices && Float64Array.from(places.sites, (site) => space.sitePrices![site] ?? 0);
  const tableGoal: Goal =
    goal.kind === 'count'
      ? { kind: 'count', count: Math.min(places.sites.length, goal.count) }
      : { ...goal, sitePrices };
  const terms = { weights, existing: allItems(standing), goal: tableGoal, penalty: problem.penalty };
  const table = await openTable(
    session,
    'data' in costs ? { kind: 'table', costs, ...terms } : { kind: 'pairs', costs, ...terms },
  );
  const report: SearchRequest['report'] = (stage, fraction) => request.report(stage, fraction);
  const found = await searchTable(session, table, { ...request, goal: tableGoal, start: undefined, report });
  if (found.status === 'infeasible') return sites ? { ...unchanged, status: found.status } : unchanged;

  const opened = found.layout.facilities.sites.subarray(standing).map((column) => column - standing);
  const chosen = sites ? space.atSites!(opened.map((index) => sites[index])) : space.near(opened);
  const adopted = adoptResult(constrained, {
    ...found,
    layout: { ...found.layout, facilities: joinFacilities(existing, chosen) },
  });
  // Free facilities can do better than those at points, and under a penalty the start may be nearer to that.
  if (!sites)
    return valueInReach(constrained, unchanged.layout) < valueInReach(constrained, adopted.layout)
      ? unchanged
      : { layout: adopted.layout };
  const { layout } = adopted;
  const hasCount = goal.kind === 'price' || layout.count === goal.count;
  const isFinished = hasCount && evaluate(constrained, layout).violation === 0;
  return { ...adopted, isFinished, status: isFinished ? found.status : undefined };
}

/** The value if the clients out of reach go unserved. */
function valueInReach(problem: Constrained, layout: Layout): number {
  const distances = layout.distances.map((distance) => (distance <= reachOf(problem) ? distance : Infinity));
  const { value, stranded } = evaluate(problem, { ...layout, distances });
  return stranded > 0 ? Infinity : value;
}

async function denseTable(problem: Constrained, places: Facilities): Promise<Matrix> {
  const { session, space } = problem;
  const reach = reachOf(problem);
  const rows = allItems(space.weights.length);
  const width = places.sites.length;
  const data = new Float64Array(rows.length * width);
  for (let place = 0; place < width; place++) {
    await session.run.checkpoint();
    const distances = space.ranker.measure(rows, places, place);
    for (const row of rows) data[row * width + place] = distances[row] <= reach ? distances[row] : Infinity;
  }
  return { data, dimensions: width };
}

/** `places` are all sites, in any order. Gives nothing where the pairs within reach are too many. */
async function sparseTable(problem: Constrained, places: Facilities): Promise<SparseRows | undefined> {
  const { session, space } = problem;
  const reach = reachOf(problem);
  const columnOf = new Uint32Array(places.sites.length);
  places.sites.forEach((site, place) => (columnOf[site] = place));
  let fits = true;
  const byColumn = await gather(columnOf.length, space.weights.length, async (add) => {
    fits &&= await space.ranker.pairsWithin!(reach, (row, site, distance) => add(columnOf[site], row, distance));
  });
  return fits ? transpose(session.run, byColumn) : undefined;
}
