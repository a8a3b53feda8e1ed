// The host's side of assembly/table/lists.ts: each client's sites, cheapest first, in the memory that all threads
// share.
// A client's floor is the least that it can pay. Everything here is weighted and counts from the floors.
import { NONE } from '../../../backend/backend.js';
import type { Session } from '../../../backend/session.js';
import { pick, sumOf } from '../../../problem/groups.js';
import { TABLE } from './parameters.js';
import { pairsOf, type Table } from './source.js';

/** Keeps a pair whose cost equals its limit but for rounding. */
const ROOM = 1 + 1e-9;

type KernelCall = Parameters<Session['cpu']['pool']['runKernel']>[1];

/** What the lists over all sites and those over a few have in common. */
interface Clients {
  weights: Float64Array;
  floors: Float64Array;
  /** The most that a client pays in any solution that is worth finding. Dearer pairs are cut off its list. */
  ceilings: Float64Array;
  /** What a client pays when no site of its list is open. */
  penalties: Float64Array;
  /** 1 where that is a fine, and 0 where it is the cost at an existing facility. */
  needy: Uint8Array;
}

export class Lists {
  readonly clientCount: number;
  readonly siteCount: number;
  /** The number of clients, rounded up to whole vectors. */
  readonly stride: number;
  /** By client: its first entry in `sites` and `costs`. The last number is where the entries end. */
  readonly starts: Uint32Array;
  readonly sites: Uint16Array | Uint32Array;
  readonly costs: Float32Array | Float64Array;
  readonly lengths: Uint32Array;
  readonly prices: Float64Array;
  readonly address: number;
  private readonly ranks: Uint16Array;
  /** Where few pairs are listed, a site's column names its clients. Otherwise it has a place for every client. */
  private readonly columns?: { starts: Uint32Array; clients: Uint32Array };

  /** `lengths` gives the room for each client's list. */
  private constructor(
    private readonly session: Session,
    readonly clients: Clients,
    prices: Float64Array,
    lengths: Uint32Array,
    narrow: boolean,
  ) {
    const { arena } = session.cpu;
    const { weights, floors, penalties, needy } = clients;
    this.clientCount = weights.length;
    this.siteCount = prices.length;
    this.stride = 8 * Math.ceil(this.clientCount / 8);
    const entries = sumOf(lengths);
    this.starts = arena.take(Uint32Array, this.clientCount + 1).fill(0);
    lengths.forEach((length, client) => (this.starts[client + 1] = this.starts[client] + length));
    this.sites = this.siteCount > 0xffff ? arena.take(Uint32Array, entries) : arena.take(Uint16Array, entries);
    this.costs = narrow ? arena.take(Float32Array, entries) : arena.take(Float64Array, entries);
    this.lengths = arena.copy(lengths);
    this.prices = arena.copy(prices);
    if (entries < TABLE.sparseShare * this.clientCount * this.siteCount)
      this.columns = { starts: arena.take(Uint32Array, this.siteCount + 2), clients: arena.take(Uint32Array, entries) };
    this.ranks = arena.take(Uint16Array, this.columns ? entries : this.siteCount * this.stride);

    const siteShift = Math.log2(this.sites.BYTES_PER_ELEMENT);
    const sizes = [this.clientCount, this.siteCount, Number(!narrow), siteShift, this.stride];
    const rows = [this.starts, this.sites, this.costs, this.lengths];
    const columns = [this.ranks, this.columns?.starts, this.columns?.clients];
    const arrays = [...rows, ...columns, weights, floors, penalties, this.prices, needy];
    this.address = arena.record([...sizes, ...arrays.map((array) => array?.byteOffset ?? 0)]);
  }

  /**
   * `lengths` counts each client's allowed pairs, and `narrow` says that float32 holds them.
   * Call `trim` before any use.
   */
  static async sort(session: Session, table: Table, lengths: Uint32Array, narrow: boolean): Promise<Lists> {
    const { run, cpu } = session;
    const { weights, fallbacks } = table;
    const count = weights.length;
    const clients = {
      weights: cpu.arena.copy(weights),
      floors: cpu.arena.copy(fallbacks),
      ceilings: new Float64Array(count),
      penalties: cpu.arena.take(Float64Array, count),
      needy: cpu.arena.take(Uint8Array, count),
    };
    const lists = new Lists(session, clients, table.prices, lengths, narrow);
    const { starts, sites, costs } = lists;
    const itemCost = 40 * lists.meanLength + 1000;
    cpu.pool.expect(count * itemCost, run);
    await pairsOf(run, table, (client, row) => {
      sites.set(row.sites, starts[client]);
      costs.set(row.costs, starts[client]);
    });
    const longest = lengths.reduce((most, length) => Math.max(most, length));
    const values = [lists.address, cpu.arena.copy(fallbacks).byteOffset, longest];
    await lists.write('sortLists', { count, itemCost, values, scratchBytes: 16 * longest + 2048 });
    for (let client = 0; client < count; client++)
      if (lists.lengths[client] > 0) clients.floors[client] = costs[starts[client]];
    return lists;
  }

  /** The lists over some of the sites, which are numbered by their place in `kept`. */
  async narrowTo(kept: Uint32Array): Promise<Lists> {
    const { session, clientCount } = this;
    const renumbered = session.cpu.arena.take(Uint32Array, this.siteCount).fill(NONE);
    kept.forEach((site, place) => (renumbered[site] = place));
    const lengths = this.lengths.slice().map((length) => Math.min(length, kept.length));
    if (this.columns) {
      lengths.fill(0);
      await this.eachEntry((client, _rank, site) => (lengths[client] += Number(renumbered[site] !== NONE)));
    }
    const narrow = this.costs.BYTES_PER_ELEMENT === 4;
    const lists = new Lists(session, this.clients, pick(this.prices, kept), lengths, narrow);
    const values = [this.address, lists.address, renumbered.byteOffset];
    await lists.write('narrowLists', { count: clientCount, itemCost: 4 * this.meanLength, values });
    return lists;
  }

  get isSparse(): boolean {
    return this.columns !== undefined;
  }

  /** The pairs that there is room for. */
  get entryCount(): number {
    return this.starts[this.clientCount];
  }

  get bytesPerEntry(): number {
    return this.sites.BYTES_PER_ELEMENT + this.costs.BYTES_PER_ELEMENT + this.ranks.BYTES_PER_ELEMENT;
  }

  get meanLength(): number {
    return Math.ceil((this.entryCount + 1) / this.clientCount);
  }

  site(client: number, rank: number): number {
    return this.sites[this.starts[client] + rank];
  }

  pay(client: number, rank: number): number {
    const { weights, floors } = this.clients;
    return weights[client] * (this.costs[this.starts[client] + rank] - floors[client]);
  }

  /** What all clients pay in any case. */
  floorCost(): number {
    const { weights, floors } = this.clients;
    return sumOf(floors.map((floor, client) => weights[client] * floor));
  }

  /** No solution that serves every client has dearer connections. */
  dearestConnections({ fallbacks }: Table): number {
    return sumOf(
      fallbacks.map((fallback, client) =>
        fallback < Infinity ? this.payAt(client, fallback) : this.pay(client, this.lengths[client] - 1),
      ),
    );
  }

  /**
   * Cuts off what no solution that costs `most` or less can use. The numbers that remain are all of that size or
   * smaller, so that rounding stays small beside it, however widely the table's costs range.
   */
  async trim({ fallbacks, quota }: Table, most: number): Promise<void> {
    const { ceilings, penalties, needy } = this.clients;
    const { prices, lengths } = this;
    prices.forEach((price, site) => (prices[site] = Math.min(price, 2 * most)));
    await this.session.run.inBlocks(this.clientCount, quota === undefined ? this.meanLength : 16, (first, end) => {
      for (let client = first; client < end; client++) {
        const limit = ROOM * (quota === undefined ? this.cheapestAlone(client, most) : most);
        const fallback = this.payAt(client, fallbacks[client]);
        while (lengths[client] > 0 && this.pay(client, lengths[client] - 1) > limit) lengths[client]--;
        needy[client] = Number(fallback > limit);
        ceilings[client] = Math.min(fallback, limit);
        penalties[client] = needy[client] ? 2 * limit + 1e-6 * most : fallback;
      }
    });
  }

  /** The least for which the client could open a site of its own, if that is under `most`. */
  private cheapestAlone(client: number, most: number): number {
    for (let rank = 0; rank < this.lengths[client] && this.pay(client, rank) < most; rank++)
      most = Math.min(most, this.pay(client, rank) + this.prices[this.site(client, rank)]);
    return most;
  }

  private payAt(client: number, cost: number): number {
    return cost === Infinity ? cost : this.clients.weights[client] * (cost - this.clients.floors[client]);
  }

  /** Runs a kernel that writes the rows. It writes dense columns as it goes, and sparse ones are made after it. */
  private async write(kernel: 'sortLists' | 'narrowLists', call: KernelCall): Promise<void> {
    const { ranks, columns } = this;
    const { run, cpu } = this.session;
    if (!columns) await run.inBlocks(ranks.length, 0.25, (first, end) => ranks.fill(0xffff, first, end));
    await cpu.pool.runKernel(kernel, call, run);
    if (!columns) return;
    const { starts, clients } = columns;
    starts.fill(0);
    await this.eachEntry((_client, _rank, site) => starts[site + 2]++);
    for (let site = 0; site < this.siteCount; site++) starts[site + 2] += starts[site + 1];
    await this.eachEntry((client, rank, site) => {
      const entry = starts[site + 1]++;
      clients[entry] = client;
      ranks[entry] = rank;
    });
  }

  private eachEntry(visit: (client: number, rank: number, site: number) => void): Promise<void> {
    const { starts, sites, lengths } = this;
    return this.session.run.inBlocks(this.clientCount, this.meanLength, (first, end) => {
      for (let client = first; client < end; client++)
        for (let rank = 0; rank < lengths[client]; rank++) visit(client, rank, sites[starts[client] + rank]);
    });
  }
}
