// The signs that training has overlooked something, so that `exchange` must check its result.
import type { ClusterStatistics } from '../../../backend/trainer.js';
import { quantile } from '../../../problem/statistics.js';
import type { Layout, Space } from '../../spaces/space.js';

const DOUBTS = {
  /** A sign counts if more than this share of the cost is at stake. */
  leastStake: 0.005,
  /** A heavy client pays this share of what the usual cluster does, and this many times what the usual client does. */
  heavy: { ofCluster: 0.05, ofClient: 4 },
  /** A spare facility would be missed less than this share of what the usual one would. */
  spare: 0.1,
};

/** Whether the grid or the sample of so many `rows` hid clients that cost much. */
export function costsMore({ weights }: Space, layout: Layout, { cost }: ClusterStatistics, rows: number): boolean {
  // Centres suit their own sample a little better than other clients, and a sample's mean is partly chance.
  const usualExcess = rows < weights.length ? layout.count / rows + 1 / Math.sqrt(rows) : 0;
  return !(layout.connectionCost < (1 + DOUBTS.leastStake + usualExcess) * cost);
}

/** Training takes each row to be light beside its cluster. A heavy one may want a facility right at its place. */
export function hasHeavyClients({ weights }: Space, { distances, count, connectionCost }: Layout): boolean {
  const least = connectionCost * Math.max(DOUBTS.heavy.ofCluster / count, DOUBTS.heavy.ofClient / weights.length);
  let paid = 0;
  for (let client = 0; client < weights.length; client++) {
    const cost = weights[client] * distances[client];
    if (cost > least) paid += cost;
  }
  return paid > DOUBTS.leastStake * connectionCost;
}

/** While some facilities are hardly missed, a group may lack one. If its rows are scattered, no cut shows that. */
export function hasSpareFacilities({ existing }: Space, { losses, cost }: ClusterStatistics): boolean {
  const ofNew = losses.slice(existing.sites.length);
  const usual = quantile(ofNew, 0.5);
  return usual * ofNew.filter((loss) => loss < DOUBTS.spare * usual).length > DOUBTS.leastStake * cost;
}
