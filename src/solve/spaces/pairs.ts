// A sparse table: each client lists the sites that it may use. Nothing here takes room for a pair that is not listed.
import { type NearestTwo, NONE } from '../../backend/backend.js';
import type { Session } from '../../backend/session.js';
import { UflError } from '../../problem/errors.js';
import { pick } from '../../problem/groups.js';
import type { PairsProblem } from '../../problem/problem.js';
import { rowCountOf, type SparseRows, valueAt } from '../../problem/sparse.js';
import { MOST_SITES } from '../searches/table/lists.js';
import { forbidding } from './forbid.js';
import { bareSites } from './sites.js';
import type { Facilities, Layout, SiteCosts, Space } from './space.js';

export class PairSpace implements Space {
  readonly weights: Float64Array;
  readonly existing: Facilities;
  readonly siteCount: number;
  readonly sitePrices?: Float64Array;
  readonly floors: Float64Array;
  readonly forbidden: number;
  readonly atSites = bareSites;
  readonly costs: SparseRows;
  private readonly trueWeights: Float64Array;
  private readonly cheapestSites: Uint32Array;

  constructor(
    private readonly session: Session,
    { costs, weights, existing, goal }: PairsProblem,
    mayLeaveClients = false,
  ) {
    const { starts, columns, values } = costs;
    const clientCount = rowCountOf(costs);
    this.costs = costs;
    this.existing = bareSites(existing);
    this.siteCount = costs.columnCount;
    this.sitePrices = goal?.kind === 'price' ? goal.sitePrices : undefined;
    this.floors = new Float64Array(clientCount).fill(Infinity);
    this.cheapestSites = new Uint32Array(clientCount);
    let dearest = 0;
    for (let client = 0; client < clientCount; client++) {
      checkPairCount(client, starts[client + 1] - starts[client], mayLeaveClients);
      for (let pair = starts[client]; pair < starts[client + 1]; pair++) {
        dearest = Math.max(dearest, values[pair]);
        if (values[pair] >= this.floors[client]) continue;
        this.floors[client] = values[pair];
        this.cheapestSites[client] = columns[pair];
      }
    }
    this.trueWeights = weights ?? new Float64Array(clientCount).fill(1);
    ({ forbidden: this.forbidden, weights: this.weights } = forbidding(dearest, this.trueWeights, goal));
  }

  near(clients: Uint32Array): Facilities {
    return bareSites(pick(this.cheapestSites, clients));
  }

  async siteCosts(): Promise<SiteCosts> {
    const { costs } = this;
    const { starts, columns, values } = costs;
    return {
      weights: this.trueWeights,
      cost: (client, site) => valueAt(costs, client, site),
      listed: (client) => ({
        sites: columns.subarray(starts[client], starts[client + 1]),
        costs: values.subarray(starts[client], starts[client + 1]),
      }),
    };
  }

  /** A client that lists too few of the facilities has the first ones in their stead, at the forbidden cost. */
  async assign({ sites }: Facilities): Promise<NearestTwo> {
    const { starts, columns, values } = this.costs;
    const clientCount = this.weights.length;
    const facilityAt = new Int32Array(this.siteCount).fill(-1);
    sites.forEach((site, facility) => (facilityAt[site] = facility));
    const [labels, secondLabels] = [0, 1].map(() => new Uint32Array(clientCount).fill(NONE));
    const [distances, secondDistances] = [0, 1].map(() => new Float64Array(clientCount).fill(Infinity));
    const offer = (client: number, facility: number, cost: number): void => {
      if (cost >= secondDistances[client]) return;
      const nearest = cost < distances[client];
      secondLabels[client] = nearest ? labels[client] : facility;
      secondDistances[client] = nearest ? distances[client] : cost;
      if (!nearest) return;
      labels[client] = facility;
      distances[client] = cost;
    };
    await this.session.run.inBlocks(clientCount, values.length / clientCount, (first, end) => {
      for (let client = first; client < end; client++) {
        for (let pair = starts[client]; pair < starts[client + 1]; pair++)
          if (facilityAt[columns[pair]] >= 0) offer(client, facilityAt[columns[pair]], values[pair]);
        for (let facility = 0; facility < Math.min(2, sites.length); facility++)
          if (facility !== labels[client]) offer(client, facility, this.forbidden);
      }
    });
    return { labels, distances, secondLabels, secondDistances };
  }

  assignTwo({ facilities }: Layout): Promise<NearestTwo> {
    return this.assign(facilities);
  }
}

function checkPairCount(client: number, count: number, mayLeaveClients: boolean): void {
  if (count === 0 && !mayLeaveClients)
    throw new UflError(
      'infeasible',
      `No pair lists the client of row ${client}, so no site can serve it. Give a penalty.`,
    );
  if (count > MOST_SITES) {
    const advice = 'Keep its cheapest ones, or use solveMatrix';
    throw new UflError(
      'too-large',
      `The client of row ${client} has ${count} pairs, and the most is ${MOST_SITES}. ${advice}.`,
    );
  }
}
