// The `table` search: it holds every client's cost at every site, and moves facilities among all sites at once.
import { pick } from '../../../problem/groups.js';
import { joinFacilities, layOut } from '../../layout/layout.js';
import type { Search } from '../search.js';
import { enumerate, enumerationWork } from './enumerate.js';
import { evolve, type Outcome } from './evolve.js';
import { noCover } from './infeasible.js';
import { TABLE } from './parameters.js';
import { tableOf } from './source.js';

export const searchTable: Search = async (session, space, { goal, effort, start, report }) => {
  const { run } = session;
  report('seed', 0.05);
  const table = await tableOf(run, space, goal);
  const count = goal.kind === 'count' ? goal.count : undefined;

  let outcome: Outcome;
  if (table.quota === 0 || enumerationWork(table) <= TABLE.enumeration) {
    const sites = await run.stage('refine', () => enumerate(run, table));
    if (!sites) throw noCover(count!, 'proof');
    outcome = { sites, lowerBound: Infinity };
  } else {
    const budget = TABLE.budgets[effort];
    const share = space.existing.centres.dimensions > 0 ? TABLE.geometricShare : 1;
    const started = new Set(start?.facilities.sites);
    outcome = await session.cpu.arena.scope(() =>
      evolve(session, table, {
        budget: { ...budget, perCell: share * budget.perCell },
        start: [...table.siteIds.keys()].filter((site) => started.has(table.siteIds[site])),
        count,
        report: (fraction, cost) => report('refine', 0.15 + 0.85 * Math.min(1, fraction), cost),
      }),
    );
  }
  const facilities = joinFacilities(space.existing, space.atSites!(pick(table.siteIds, outcome.sites)));
  const layout = await layOut(space, facilities, { accuracy: 'exact' }, true);
  return { layout, search: 'table', partCount: 1, lowerBound: outcome.lowerBound, wholeCosts: outcome.wholeCosts };
};
