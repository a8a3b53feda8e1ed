// A problem with limits. It lies on top of a space, but keeps apart the equal points and equal sites that the space
// merges: equal clients may go to different facilities, and sites at one place may differ in capacity.
import { NONE } from '../../backend/backend.js';
import { hasCapacities } from '../../problem/constraints.js';
import { isServed, LOAD_ROUNDING, type Terms } from '../../problem/evaluate.js';
import { allItems, groupByLabel, type Groups, membersOf, pick } from '../../problem/groups.js';
import type { Constraints, Goal, Problem } from '../../problem/problem.js';
import { joinFacilities, layOut, selectFacilities } from '../layout/layout.js';
import type { Found } from '../searches/search.js';
import type { OpenSpace } from '../spaces/open.js';
import type { Ranker } from '../spaces/rankers/ranker.js';
import type { Facilities, Layout, Space } from '../spaces/space.js';

/** In the space's order. */
export interface Clients {
  /** Each one's client in the space. */
  rows: Uint32Array;
  weights: Float64Array;
  demands: Float64Array;
}

/** Its sites are numbered as the caller numbers them. */
export class Network {
  readonly space: Space;
  readonly ground: Ranker;
  readonly limits: Constraints & { penalty: number };
  readonly existing: Facilities;
  readonly clients: Clients;
  /** For each client, the caller's row. */
  readonly inputs: Uint32Array;
  /** Absent when facilities may stand anywhere. */
  readonly siteCount?: number;
  readonly sitePrices?: Float64Array;
  readonly hasCapacities: boolean;
  /** No client is served from farther: that is forbidden, or dearer than the penalty. */
  readonly reach: number;
  /** The network's sites at each of the space's. */
  private readonly twins?: Groups;

  constructor(
    private readonly open: OpenSpace,
    { weights, goal, demands, constraints, penalty = Infinity }: Problem,
  ) {
    const { space, siteOfInput } = open;
    const existingCapacities = new Float64Array(space.existing.sites.length).fill(Infinity);
    const limits = { capacity: Infinity, existingCapacities, maxDistance: Infinity, ...constraints, penalty };
    this.limits = limits;
    this.ground = space.ranker;
    const rowOfInput = open.clientOfInput ?? allItems(space.weights.length);
    this.space = space;
    this.existing = space.existing;
    this.inputs = groupByLabel(rowOfInput, space.weights.length).members;
    const ownWeights = weights ? pick(weights, this.inputs) : new Float64Array(this.inputs.length).fill(1);
    this.clients = {
      rows: pick(rowOfInput, this.inputs),
      weights: ownWeights,
      demands: demands ? pick(demands, this.inputs) : ownWeights,
    };
    this.siteCount = siteOfInput?.length ?? space.siteCount;
    this.sitePrices = goal?.kind === 'price' ? goal.sitePrices : undefined;
    this.twins = siteOfInput && groupByLabel(siteOfInput, space.siteCount!);
    this.hasCapacities = hasCapacities(limits);
    this.reach = Math.min(limits.maxDistance, limits.penalty);
  }

  termsFor(goal: Goal): Terms {
    const { clients, limits, existing } = this;
    return { ...clients, goal, existingCount: existing.sites.length, penalty: limits.penalty, constraints: limits };
  }

  /** Translates the network's layouts, as the open space does its own. */
  get outward(): OpenSpace {
    const clientOfInput = new Uint32Array(this.inputs.length);
    this.inputs.forEach((input, client) => (clientOfInput[input] = client));
    return { ...this.open, clientOfInput, present: this.open.presentInputs ?? this.open.present };
  }

  get mayLeaveClients(): boolean {
    return this.limits.penalty < Infinity;
  }

  capacityAt(site: number): number {
    const { capacity } = this.limits;
    return typeof capacity === 'number' ? capacity : capacity[site];
  }

  /** Of facilities that start with the existing ones, rounding included. */
  capacitiesOf({ sites }: Facilities, existing = this.limits.existingCapacities): Float64Array {
    return Float64Array.from(sites, (site, i) => (existing[i] ?? this.capacityAt(site)) * (1 + LOAD_ROUNDING));
  }

  atSites(sites: Uint32Array): Facilities {
    const { siteOfInput } = this.open;
    return { ...this.space.atSites!(siteOfInput ? pick(siteOfInput, sites) : sites), sites };
  }

  /** The sites at which a new facility may open beside `open`. */
  freeSites(open: Facilities = this.existing): Uint32Array {
    const taken = new Set(open.sites);
    return allItems(this.siteCount ?? 0).filter((site) => !taken.has(site));
  }

  /** The network's facilities for the space's, each at the cheapest site there that is not `taken`, which grows. */
  claim(facilities: Facilities, taken: Set<number>): Facilities {
    if (this.siteCount === undefined) return facilities;
    const sites: number[] = [];
    for (const place of facilities.sites) {
      let chosen = NONE;
      for (const site of this.twins ? membersOf(this.twins, place) : [place]) {
        if (taken.has(site)) continue;
        if (chosen === NONE || (this.sitePrices && this.sitePrices[site] < this.sitePrices[chosen])) chosen = site;
        if (!this.sitePrices) break;
      }
      if (chosen === NONE) continue;
      taken.add(chosen);
      sites.push(chosen);
    }
    return this.atSites(Uint32Array.from(sites));
  }

  /** The same for facilities that start with the existing ones. */
  adopt(facilities: Facilities): Facilities {
    const { existing } = this;
    const added = selectFacilities(facilities, allItems(facilities.sites.length).subarray(existing.sites.length));
    return joinFacilities(existing, this.claim(added, new Set(existing.sites)));
  }

  /** A layout of the space as one of the network. */
  adoptLayout(layout: Layout, facilities = this.adopt(layout.facilities)): Layout {
    const { rows } = this.clients;
    const [labels, distances] = [pick(layout.labels, rows), pick(layout.distances, rows)];
    for (let client = 0; client < rows.length; client++)
      if (!isServed(labels[client], distances[client], this.limits.penalty))
        [labels[client], distances[client]] = [NONE, Infinity];
    return { ...layout, facilities, labels, distances };
  }

  /** What a search without the constraints found. Its bound holds with them too. */
  adoptResult({ layout, partition, lowerBound = 0, wholeCosts }: Found): Found {
    return {
      layout: this.adoptLayout(layout),
      lowerBound: wholeCosts ? Math.ceil(lowerBound) : lowerBound,
      partition: partition && { ...partition, partOfClient: pick(partition.partOfClient, this.clients.rows) },
    };
  }

  /** The space's layout with the same facilities. There is none if two of them share a site of the space. */
  async relax({ facilities }: Layout): Promise<Layout | undefined> {
    const sites = facilities.sites.map((site) => this.open.siteOfInput?.[site] ?? site);
    const taken = sites.filter((site) => site !== NONE);
    if (new Set(taken).size < taken.length) return undefined;
    return layOut(this.space, { ...facilities, sites }, { accuracy: 'exact' }, true);
  }

  /** Several facilities may share a place only where one cannot hold all that is there. */
  relaxGoal(goal: Goal): Goal {
    const { space, existing, hasCapacities } = this;
    if (goal.kind === 'price' || !hasCapacities) return goal;
    const places = space.siteCount ?? space.weights.filter((weight) => weight > 0).length;
    return { kind: 'count', count: Math.min(goal.count, Math.max(existing.sites.length, places)) };
  }
}

export function selectClients({ rows, weights, demands }: Clients, chosen: Uint32Array): Clients {
  return { rows: pick(rows, chosen), weights: pick(weights, chosen), demands: pick(demands, chosen) };
}
