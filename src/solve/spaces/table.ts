// A client-by-site cost table. It need not be a metric, so nothing can be pruned or split.
// A table that is too large for the `table` search goes to the `parts` search, as a single part.
import { type NearestTwo, NONE } from '../../backend/backend.js';
import type { Session } from '../../backend/session.js';
import { UflError } from '../../problem/errors.js';
import { allItems, pick, sumOf } from '../../problem/groups.js';
import { LARGEST_COORDINATE, rowCount } from '../../problem/points.js';
import type { TableProblem } from '../../problem/problem.js';
import type { Run } from '../../problem/run.js';
import type { Matrix } from '../../problem/types.js';
import { forbidding } from './forbid.js';
import type { Facilities, Layout, Part, PartView, SiteCosts, Space, View } from './space.js';
import { bareSites, listSites, tableView } from './sites.js';

/** Up to this many sites are all tried for every move. */
const MOST_SITES_TRIED = 1024;
/** Costs in a part's table stay under this, in units of the mean, so that float32 sums cannot overflow. */
export const DEAREST = 1e15;

export class TableSpace implements Space {
  weights: Float64Array;
  readonly existing: Facilities;
  readonly siteCount: number;
  readonly sitePrices?: Float64Array;
  readonly floors: Float64Array;
  readonly atSites = bareSites;
  forbidden = Infinity;
  readonly costs: Matrix;
  /** As the caller gave them: `forbidding` lends weightless clients a trace. */
  private readonly trueWeights: Float64Array;
  private readonly cheapestSites: Uint32Array;
  /** By site: the client that it suits best. */
  private readonly homes: Uint32Array;

  private constructor(
    private readonly session: Session,
    { costs, weights, existing, goal }: TableProblem,
  ) {
    const clients = rowCount(costs);
    this.costs = costs;
    this.weights = this.trueWeights = weights ?? new Float64Array(clients).fill(1);
    this.existing = bareSites(existing);
    this.siteCount = costs.dimensions;
    this.sitePrices = goal?.kind === 'price' ? goal.sitePrices : undefined;
    this.floors = new Float64Array(clients).fill(Infinity);
    this.cheapestSites = new Uint32Array(clients);
    this.homes = new Uint32Array(this.siteCount);
  }

  static async open(session: Session, problem: TableProblem, mayLeaveClients = false): Promise<TableSpace> {
    const space = new TableSpace(session, problem);
    const dearest = await space.scanCosts(mayLeaveClients);
    if (dearest.hasForbidden) Object.assign(space, forbidding(dearest.cost, space.weights, problem.goal));
    return space;
  }

  near(clients: Uint32Array): Facilities {
    return bareSites(pick(this.cheapestSites, clients));
  }

  async siteCosts(): Promise<SiteCosts> {
    return costsIn(this.costs, this.trueWeights);
  }

  assign({ sites }: Facilities): Promise<NearestTwo> {
    return rankInTable(this.session.run, this.costs, sites, this.forbidden);
  }

  assignTwo({ facilities }: Layout): Promise<NearestTwo> {
    return this.assign(facilities);
  }

  async view({ facilities }: Layout): Promise<View> {
    return {
      dimensions: 0,
      clientsPerFacility: Infinity,
      facilitiesPerPart: Infinity,
      needsWeiszfeldWeights: false,
      describe: (part) => this.tabulate(part, facilities.sites),
      lift: async (findings) => bareSites(findings.sites),
    };
  }

  /** Checks every cost and notes the cheapest of each row and column. */
  private async scanCosts(mayLeaveClients: boolean): Promise<{ cost: number; hasForbidden: boolean }> {
    const { costs, siteCount, floors, cheapestSites, homes } = this;
    const dearest = { cost: 0, hasForbidden: false };
    const leastOfSite = new Float64Array(siteCount).fill(Infinity);
    await this.session.run.inBlocks(floors.length, siteCount, (first, end) => {
      for (let client = first; client < end; client++) {
        for (let site = 0; site < siteCount; site++) {
          const cost = costs.data[client * siteCount + site];
          if (cost === Infinity) dearest.hasForbidden = true;
          else if (cost >= 0 && cost <= LARGEST_COORDINATE) dearest.cost = Math.max(dearest.cost, cost);
          else
            throw new UflError(
              'invalid-input',
              `costs: row ${client}, column ${site} is ${cost}; a cost must be from 0 to ${LARGEST_COORDINATE}, or Infinity.`,
            );
          if (cost < floors[client]) [floors[client], cheapestSites[client]] = [cost, site];
          if (cost < leastOfSite[site]) [leastOfSite[site], homes[site]] = [cost, client];
        }
        if (floors[client] === Infinity && !mayLeaveClients)
          throw new UflError(
            'infeasible',
            `costs: no site can serve the client of row ${client}, as all its costs are Infinity.`,
          );
      }
    });
    return dearest;
  }

  private async tabulate({ clients, distances }: Part, openSites: Uint32Array): Promise<PartView> {
    const { costs, siteCount, floors, forbidden } = this;
    const positionOf = new Uint32Array(clients.length);
    clients.forEach((client, position) => (positionOf[client] = position));
    const list = listSites(allItems(siteCount), pick(positionOf, this.homes), openSites);
    const meanDistance = sumOf(distances.filter((distance) => distance < forbidden)) / clients.length;
    const scale = 1 / (meanDistance || (forbidden < Infinity ? forbidden / 1e6 : 1));
    const table = new Float32Array(siteCount * clients.length);
    // What a client pays in any case would only take digits from the differences.
    await this.session.run.inBlocks(clients.length, 4 * siteCount, (first, end) => {
      for (let site = 0; site < siteCount; site++) {
        for (let position = first; position < end; position++) {
          const cost =
            Math.min(forbidden, costs.data[clients[position] * siteCount + site]) - floors[clients[position]];
          table[site * clients.length + position] = Math.min(DEAREST, scale * cost);
        }
      }
    });
    return tableView(list, { data: table, dimensions: clients.length }, scale, siteCount <= MOST_SITES_TRIED);
  }
}

export function costsIn({ data, dimensions }: Matrix, weights: Float64Array): SiteCosts {
  return { weights, cost: (client, site) => data[client * dimensions + site] };
}

/** Each client's two cheapest of `sites`. No cost counts as more than `forbidden`. */
export async function rankInTable(
  run: Run,
  costs: Matrix,
  sites: Uint32Array,
  forbidden = Infinity,
): Promise<NearestTwo> {
  const siteCount = costs.dimensions;
  const clients = rowCount(costs);
  const [labels, secondLabels] = [0, 1].map(() => new Uint32Array(clients).fill(NONE));
  const [distances, secondDistances] = [0, 1].map(() => new Float64Array(clients).fill(Infinity));
  await run.inBlocks(clients, sites.length, (first, end) => {
    for (let client = first; client < end; client++) {
      for (let facility = 0; facility < sites.length; facility++) {
        const cost = Math.min(forbidden, costs.data[client * siteCount + sites[facility]]);
        if (cost >= secondDistances[client]) continue;
        const nearest = cost < distances[client];
        secondLabels[client] = nearest ? labels[client] : facility;
        secondDistances[client] = nearest ? distances[client] : cost;
        if (nearest) [labels[client], distances[client]] = [facility, cost];
      }
    }
  });
  return { labels, distances, secondLabels, secondDistances };
}
