// A large graph. One search from all facilities assigns every client, so no table over all nodes is ever made.
import { type NearestTwo, NONE } from '../../../backend/backend.js';
import type { Session } from '../../../backend/session.js';
import { atRank, nearestSource, nearestSources } from '../../../graph/nearest.js';
import { pick, sumOf } from '../../../problem/groups.js';
import type { GraphProblem } from '../../../problem/problem.js';
import { gather, rowCountOf, type SparseRows } from '../../../problem/sparse.js';
import type { Run } from '../../../problem/run.js';
import type { Assignment, SolveOptions } from '../../../problem/types.js';
import { forbidding } from '../forbid.js';
import { bareSites } from '../sites.js';
import type { Facilities, Layout, Space, View } from '../space.js';
import { candidatesFor } from './candidates.js';
import { Neighbourhood } from './neighbourhood.js';
import { GRAPH } from './parameters.js';
import { PartTables } from './part-tables.js';

export interface Outset extends Pick<SolveOptions, 'penalty' | 'maxDistance'> {
  /** Each client's nearest site. */
  nearest: Assignment;
  /** Every client that can reach a site can reach one of these, or an existing facility. */
  cover: Uint32Array;
}

export class GraphSpace implements Space {
  readonly weights: Float64Array;
  readonly existing: Facilities;
  readonly siteCount: number;
  readonly sitePrices?: Float64Array;
  readonly floors?: Float64Array;
  readonly forbidden: number;
  readonly cover?: Facilities;
  readonly atSites = bareSites;
  /** A client whose facility is farther pays `forbidden`. */
  private readonly reach: number;
  private readonly nearestSites: Uint32Array;

  private constructor(
    private readonly session: Session,
    readonly problem: GraphProblem,
    /** Every edge in both directions. */
    private readonly twoWay: SparseRows,
    { nearest, cover, penalty = Infinity, maxDistance = Infinity }: Outset,
  ) {
    const { inward, clientNodes, siteNodes, existing, goal } = problem;
    this.existing = bareSites(existing);
    this.siteCount = siteNodes.length;
    this.sitePrices = goal?.kind === 'price' ? goal.sitePrices : undefined;
    // No shortest path takes an edge twice.
    const longest = sumOf(inward.values);
    const fined = forbidding(longest, problem.weights ?? new Float64Array(clientNodes.length).fill(1), goal);
    this.weights = fined.weights;
    // A penalty is only a cost beyond some distance, which the search can take into account as it is.
    this.forbidden = penalty < Infinity ? penalty : fined.forbidden;
    this.reach = penalty < Infinity ? Math.min(penalty, maxDistance) : Number.MAX_VALUE;
    if (penalty === Infinity) this.cover = bareSites(cover);
    const { labels, distances } = this.asCosts(nearest);
    this.nearestSites = labels;
    if (distances.some((floor) => floor > 0)) this.floors = distances;
  }

  static async open(session: Session, problem: GraphProblem, outset: Outset): Promise<GraphSpace> {
    const twoWay = problem.directed ? await bothWays(session.run, problem.inward) : problem.inward;
    return new GraphSpace(session, problem, twoWay, outset);
  }

  near(clients: Uint32Array): Facilities {
    return bareSites(pick(this.nearestSites, clients));
  }

  async assign(facilities: Facilities): Promise<Assignment> {
    return this.ofClients(await nearestSource(this.session.run, this.problem.inward, this.nodesOf(facilities)));
  }

  async assignTwo({ facilities }: Layout): Promise<NearestTwo> {
    const ranks = await nearestSources(this.session.run, this.problem.inward, this.nodesOf(facilities), { depth: 2 });
    const [first, second] = [0, 1].map((rank) => this.ofClients(atRank(ranks, rank)));
    return { ...first, secondLabels: second.labels, secondDistances: second.distances };
  }

  async view(layout: Layout, usualSample: number): Promise<View> {
    const { session, problem, twoWay, forbidden, reach } = this;
    const { run } = session;
    const { depth, fewestClients, clientsInAll, facilities, largeCluster } = GRAPH.part;
    const nodes = this.nodesOf(layout.facilities);
    const paths = await nearestSource(run, problem.inward, nodes);
    // With one-way edges, a site that reaches no facility still lies in the cell of one.
    const cells = problem.directed ? await nearestSource(run, twoWay, nodes) : paths;
    const neighbourhood = await Neighbourhood.of(run, twoWay, cells, layout.count);
    const last = atRank(await nearestSources(run, problem.inward, nodes, { depth, reach }), depth - 1);
    const tables = new PartTables(run, problem, {
      openSites: layout.facilities.sites,
      candidates: candidatesFor(problem, layout, paths, cells),
      reaches: last.distances.map((distance) => Math.min(distance, reach)),
      cells,
      neighbourhood,
      forbidden,
      reach,
    });
    return {
      dimensions: 0,
      clientsPerFacility: Math.ceil(Math.max(fewestClients, usualSample, clientsInAll / layout.count)),
      facilitiesPerPart: this.weights.length > largeCluster * layout.count ? facilities.ofLarge : facilities.ofSmall,
      needsWeiszfeldWeights: false,
      describe: (part) => tables.describe(part),
      lift: async (findings) => bareSites(findings.sites),
      withBalls: (use) => use(neighbourhood, (a, b) => neighbourhood.between(a, b)),
    };
  }

  private nodesOf({ sites }: Facilities): Uint32Array {
    return pick(this.problem.siteNodes, sites);
  }

  private ofClients({ labels, distances }: Assignment): Assignment {
    const { clientNodes } = this.problem;
    return this.asCosts({ labels: pick(labels, clientNodes), distances: pick(distances, clientNodes) });
  }

  /** A client without a path is given to the first one. */
  private asCosts({ labels, distances }: Assignment): Assignment {
    return {
      labels: labels.map((label) => (label === NONE ? 0 : label)),
      distances: distances.map((distance) => (distance <= this.reach ? distance : this.forbidden)),
    };
  }
}

function bothWays(run: Run, edges: SparseRows): Promise<SparseRows> {
  const { starts, columns, values } = edges;
  const nodeCount = rowCountOf(edges);
  return gather(nodeCount, nodeCount, (add) =>
    run.inBlocks(nodeCount, (8 * values.length) / nodeCount, (first, end) => {
      for (let node = first; node < end; node++) {
        for (let edge = starts[node]; edge < starts[node + 1]; edge++) {
          add(node, columns[edge], values[edge]);
          add(columns[edge], node, values[edge]);
        }
      }
    }),
  );
}
