// A sample can miss a small cluster that lies far from all others. The exact labels show it, as points that pay much.
import { sumOf } from '../../problem/groups.js';
import { OUTLIERS } from '../parameters.js';
import { type Ask, solveRows } from '../tasks/solve.js';
import { costOf, type Job, labelRecords, type Outcome } from './outcome.js';

interface Outlier {
  point: number;
  cost: number;
}

/** Up to `most` points, by position, if new facilities among them would save enough. Otherwise none. */
export async function outliersWorthServing(
  job: Job,
  ask: Ask,
  outcome: Outcome,
  most: number,
  round: string,
): Promise<number[]> {
  const { coordinator, dataset } = job;
  const { metric, dimensions } = dataset;
  const { connectionCost, coordinates, totals } = outcome;
  const count = totals.counts.length;
  // Under a count, a facility is freed elsewhere, which seldom loses more than its cluster pays.
  const price = outcome.openingCost || connectionCost / count;
  const worthwhile = OUTLIERS.worthwhileGain * costOf(outcome);
  const outliers = await costliest(job, outcome, Math.ceil(most));
  const paid = sumOf(outliers.map(({ cost }) => cost));
  if (paid <= price + worthwhile) return [];

  const points = outliers.map(({ point }) => point).sort((a, b) => a - b);
  const stage = { title: 'search', name: `${round}-strays`, share: 0 };
  const name = await coordinator.here(stage, { count: points.length, dimensions }, async (session) => {
    const trial = { openingCost: price, sites: ask.sites, effort: 'fast' } as const;
    const { cost } = await solveRows(session, dataset.readAt(points), metric, trial, { data: coordinates, dimensions });
    return { gain: paid - cost };
  });
  return coordinator.folder.values(name).gain > worthwhile ? points : [];
}

async function costliest({ coordinator }: Job, outcome: Outcome, most: number): Promise<Outlier[]> {
  const far = (OUTLIERS.distance * outcome.connectionCost) / sumOf(outcome.totals.weights);
  if (outcome.farthest <= far) return [];
  let outliers: Outlier[] = [];
  let least = 0;
  const trim = (): Outlier[] => outliers.sort((a, b) => b.cost - a.cost).slice(0, most);
  for (const { first, distances, weights } of labelRecords(coordinator.folder, outcome)) {
    for (let row = 0; row < distances.length; row++) {
      const cost = distances[row] * (weights ? weights[row] : 1);
      if (distances[row] <= far || cost <= least) continue;
      if (outliers.push({ point: first + row, cost }) < 2 * most) continue;
      outliers = trim();
      least = outliers[most - 1].cost;
    }
    await coordinator.checkpoint();
  }
  return trim();
}
