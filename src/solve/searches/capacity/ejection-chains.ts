// Removes overloads by chains of ejections: a client leaves for a full facility, which passes on another, and so on to
// one with room. Dijkstra's method finds the cheapest chain. With equal demands these are shortest augmenting paths.
import FlatQueue from 'flatqueue';
import { NONE } from '../../../backend/backend.js';
import { groupsOf, sumOf } from '../../../problem/groups.js';
import { Exits } from './exits.js';
import type { Assignment } from './assignment.js';
import { CAPACITY } from './parameters.js';
import { marginsOf } from './multipliers.js';

/** Searches that fail may take this many passes over all lists, together. */
const PASSES_FOR_FAILURES = 8;

export async function removeOverloads(assignment: Assignment): Promise<void> {
  const { loads, capacities, lists, job } = assignment;
  if (loads.every((load, facility) => load <= capacities[facility])) return;
  const chains = new Chains(assignment);
  let stepsLeft = PASSES_FOR_FAILURES * lists.facilities.length + 1e5;
  for (let facility = 0; facility < loads.length && stepsLeft > 0; facility++) {
    while (loads[facility] > capacities[facility]) {
      await job.session.run.checkpoint();
      const before = chains.steps;
      if (chains.relieve(facility, CAPACITY.multipliers.ejectable)) continue;
      if (!chains.exits && chains.relieve(facility, Infinity)) continue;
      stepsLeft -= chains.steps - before;
      break;
    }
  }
}

class Chains {
  steps = 0;
  /** Where all demands are equal. A search then covers all clients at once. */
  readonly exits?: Exits;
  /** By facility: its clients, those that would lose least by leaving last. */
  private readonly members: number[][];
  /** By facility: the cost of the cheapest chain to it so far, and the client and list entry that arrive by it. */
  private readonly costs: Float64Array;
  private readonly arrivals: Uint32Array;
  private readonly entries: Uint32Array;
  private readonly isSettled: Uint8Array;
  private readonly reached: number[] = [];
  private readonly heap = new FlatQueue<number>();
  /** The last move of the cheapest whole chain so far. */
  private end = { cost: Infinity, client: NONE, entry: NONE };
  private readonly meanDemand: number;
  /** A copy: chains see only some clients, so they raise multipliers too far for any later use. */
  private readonly multipliers: Float64Array;
  /** How often a route is used again without a search. Large clusters have many clients that are about as cheap. */
  private readonly repeats: number;

  constructor(private readonly assignment: Assignment) {
    const { plan, loads, job } = assignment;
    const { demands } = job.clients;
    const margins = marginsOf(assignment).map((margin) => margin || Infinity);
    this.members = groupsOf(plan.labels, loads.length).map((group) =>
      Array.from(group).sort((a, b) => margins[b] - margins[a] || 0),
    );
    if (demands.every((demand) => demand === demands[0])) this.exits = new Exits(assignment, this.members);
    this.costs = new Float64Array(loads.length).fill(Infinity);
    this.arrivals = new Uint32Array(loads.length);
    this.entries = new Uint32Array(loads.length);
    this.isSettled = new Uint8Array(loads.length);
    this.multipliers = plan.multipliers.slice();
    this.meanDemand = sumOf(demands) / demands.length;
    this.repeats = Math.floor((CAPACITY.multipliers.repeatShare * demands.length) / loads.length);
  }

  /** Moves one client out of `source`, if it finds a chain among `ejectable` clients of each facility. */
  relieve(source: number, ejectable: number): boolean {
    const { heap, costs, isSettled, reached } = this;
    this.end = { cost: Infinity, client: NONE, entry: NONE };
    this.reach(source, 0, NONE, NONE);
    while ((heap.peekValue() ?? Infinity) < this.end.cost) {
      const facility = heap.pop()!;
      if (isSettled[facility]) continue;
      isSettled[facility] = 1;
      if (this.exits) this.leaveBy(this.exits, facility);
      else this.eject(facility, ejectable);
    }
    const isFound = this.end.client !== NONE;
    const route = isFound ? this.apply() : [];
    for (const facility of reached) {
      // Raising the multipliers behind the chain keeps every client at its cheapest facility.
      if (isFound && isSettled[facility])
        this.multipliers[facility] += (this.end.cost - costs[facility]) / this.meanDemand;
      costs[facility] = Infinity;
      isSettled[facility] = 0;
    }
    reached.length = 0;
    heap.clear();
    for (let turn = 0; isFound && turn < this.repeats && this.repeat(route); turn++);
    return isFound;
  }

  private reach(facility: number, cost: number, client: number, entry: number): void {
    if (this.costs[facility] === Infinity) this.reached.push(facility);
    this.costs[facility] = cost;
    this.arrivals[facility] = client;
    this.entries[facility] = entry;
    this.heap.push(facility, cost);
  }

  /** Extends the chain that ends at `facility` by each client that would make enough room there. */
  private eject(facility: number, ejectable: number): void {
    const { costs, isSettled } = this;
    const { loads, capacities, penalty, plan, lists, job } = this.assignment;
    const { width, facilities, distances } = lists;
    const { weights, demands } = job.clients;
    const arrival = this.arrivals[facility];
    const overload = loads[facility] - capacities[facility];
    // A facility on the way need not get rid of an overload that it had before.
    const needed = arrival === NONE ? 0 : demands[arrival] + Math.min(0, overload);
    const members = this.members[facility];
    for (let i = members.length - 1, tried = 0; i >= 0 && tried < ejectable; i--) {
      const client = members[i];
      const demand = demands[client];
      if (demand < needed || demand === 0) continue;
      tried++;
      const own = weights[client] * plan.distances[client] + demand * this.multipliers[facility];
      const leaving = costs[facility] + Math.max(0, weights[client] * penalty - own);
      if (leaving < this.end.cost) this.end = { cost: leaving, client, entry: NONE };
      for (let entry = client * width; entry < (client + 1) * width; entry++) {
        const next = facilities[entry];
        if (next === NONE) break;
        if (isSettled[next]) continue;
        const loss = weights[client] * distances[entry] + demand * this.multipliers[next] - own;
        const cost = costs[facility] + (loss > 0 ? loss : 0);
        if (cost >= this.end.cost) continue;
        if (loads[next] + demand <= capacities[next]) this.end = { cost, client, entry };
        else if (cost < costs[next]) this.reach(next, cost, client, entry);
      }
    }
    this.steps += members.length * width;
  }

  /** The same for equal demands. */
  private leaveBy(exits: Exits, facility: number): void {
    const { costs, isSettled, multipliers } = this;
    const { loads, capacities, lists, job } = this.assignment;
    const demand = job.clients.demands[0];
    const { nexts, entries, losses, leaver, leaverLoss } = exits.of(facility);
    const leaving = costs[facility] + Math.max(0, leaverLoss - demand * multipliers[facility]);
    if (leaving < this.end.cost) this.end = { cost: leaving, client: leaver, entry: NONE };
    for (let exit = 0; exit < nexts.length; exit++) {
      const next = nexts[exit];
      if (isSettled[next]) continue;
      const loss = losses[exit] + demand * (multipliers[next] - multipliers[facility]);
      const cost = costs[facility] + (loss > 0 ? loss : 0);
      if (cost >= this.end.cost || cost >= costs[next]) continue;
      const entry = entries[exit];
      const client = Math.floor(entry / lists.width);
      if (loads[next] + demand <= capacities[next]) this.end = { cost, client, entry };
      else this.reach(next, cost, client, entry);
    }
    this.steps += nexts.length;
  }

  /** Makes the moves of the best chain, and gives its facilities from the last to the first. */
  private apply(): number[] {
    const route = [this.end.entry === NONE ? NONE : this.assignment.lists.facilities[this.end.entry]];
    for (let { client, entry } = this.end; client !== NONE;) {
      const from = this.assignment.plan.labels[client];
      route.push(from);
      this.move(client, entry);
      client = this.arrivals[from];
      entry = this.entries[from];
    }
    return route;
  }

  /** Passes one more client over each step of a route, if the first facility still needs that and all fit. */
  private repeat(route: number[]): boolean {
    const { loads, capacities, lists, plan, job } = this.assignment;
    const { width, facilities, distances } = lists;
    const { weights, demands } = job.clients;
    const source = route[route.length - 1];
    if (route[0] === NONE || loads[source] <= capacities[source]) return false;
    const moves: [client: number, entry: number][] = [];
    let room = capacities[route[0]] - loads[route[0]];
    for (let step = 1; step < route.length; step++) {
      let [chosen, least] = [NONE, Infinity];
      for (const client of this.members[route[step]]) {
        if (demands[client] > room || demands[client] === 0) continue;
        for (let entry = client * width; entry < (client + 1) * width; entry++) {
          if (facilities[entry] !== route[step - 1]) continue;
          const loss = (weights[client] * (distances[entry] - plan.distances[client])) / demands[client];
          if (loss < least) [chosen, least] = [entry, loss];
        }
      }
      if (chosen === NONE) return false;
      const client = Math.floor(chosen / width);
      moves.push([client, chosen]);
      room = demands[client] + Math.max(0, capacities[route[step]] - loads[route[step]]);
    }
    for (const [client, entry] of moves) this.move(client, entry);
    return true;
  }

  private move(client: number, entry: number): void {
    const { assignment, members } = this;
    const from = members[assignment.plan.labels[client]];
    from.splice(from.lastIndexOf(client), 1);
    if (entry !== NONE) members[assignment.lists.facilities[entry]].push(client);
    this.exits?.forget(assignment.plan.labels[client]);
    if (entry !== NONE) this.exits?.forget(assignment.lists.facilities[entry]);
    assignment.move(client, entry);
  }
}
