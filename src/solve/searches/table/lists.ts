// The host's side of assembly/table/lists.ts: each client's sites, cheapest first, in the memory that all threads share.
// A client's floor is the least that it can pay. Everything here is weighted and counts from the floors.
import type { Session } from '../../../backend/session.js';
import { pick, sumOf } from '../../../problem/groups.js';
import type { Table } from './source.js';

/** Ranks are 16-bit, and the largest marks a site that is not listed. */
export const MOST_SITES = 0xfffe;
/** Keeps a pair whose cost equals its limit but for rounding. */
const ROOM = 1 + 1e-9;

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
  readonly sites: Uint16Array;
  readonly costs: Float32Array | Float64Array;
  readonly lengths: Uint32Array;
  readonly prices: Float64Array;
  readonly address: number;
  private readonly ranks: Uint16Array;

  private constructor(
    private readonly session: Session,
    readonly clients: Clients,
    prices: Float64Array,
    narrow: boolean,
  ) {
    const { arena } = session.cpu;
    const { weights, floors, penalties, needy } = clients;
    this.clientCount = weights.length;
    this.siteCount = prices.length;
    this.stride = 8 * Math.ceil(this.clientCount / 8);
    const cells = this.clientCount * this.siteCount;
    this.sites = arena.take(Uint16Array, cells);
    this.costs = narrow ? arena.take(Float32Array, cells) : arena.take(Float64Array, cells);
    this.lengths = arena.take(Uint32Array, this.stride).fill(0);
    this.prices = arena.copy(prices);
    this.ranks = arena.take(Uint16Array, this.siteCount * this.stride);
    const arrays = [this.sites, this.costs, this.lengths, this.ranks, weights, floors, penalties, this.prices, needy];
    const sizes = [this.clientCount, this.siteCount, Number(!narrow), this.stride];
    this.address = arena.record([...sizes, ...arrays.map((array) => array.byteOffset)]);
  }

  /** `narrow` says that float32 holds every cost. Call `trim` before any use. */
  static async sort(session: Session, table: Table, narrow: boolean): Promise<Lists> {
    const { run, cpu } = session;
    const { weights, siteIds, cost, fallbacks } = table;
    const count = weights.length;
    const clients = {
      weights: cpu.arena.copy(weights),
      floors: cpu.arena.copy(fallbacks),
      ceilings: new Float64Array(count),
      penalties: cpu.arena.take(Float64Array, count),
      needy: cpu.arena.take(Uint8Array, count),
    };
    const lists = new Lists(session, clients, table.prices, narrow);
    const { costs, siteCount, lengths } = lists;
    const itemCost = 40 * siteCount + 1000;
    cpu.pool.expect(count * itemCost, run);
    await run.inBlocks(count, 2 * siteCount, (first, end) => {
      for (let client = first; client < end; client++)
        for (let site = 0; site < siteCount; site++) costs[client * siteCount + site] = cost(client, siteIds[site]);
    });
    await lists.clearRanks();
    const values = [lists.address, cpu.arena.copy(fallbacks).byteOffset];
    await cpu.pool.runKernel('sortLists', { count, itemCost, values, scratchBytes: 12 * siteCount + 2048 }, run);
    for (let client = 0; client < count; client++)
      if (lengths[client] > 0) clients.floors[client] = costs[client * siteCount];
    return lists;
  }

  /** The lists over some of the sites, which are numbered by their place in `kept`. */
  async narrowTo(kept: Uint32Array): Promise<Lists> {
    const { run, cpu } = this.session;
    const lists = new Lists(this.session, this.clients, pick(this.prices, kept), this.costs.BYTES_PER_ELEMENT === 4);
    const renumbered = cpu.arena.take(Uint32Array, this.siteCount).fill(-1);
    kept.forEach((site, place) => (renumbered[site] = place));
    await lists.clearRanks();
    const values = [this.address, lists.address, renumbered.byteOffset];
    await cpu.pool.runKernel('narrowLists', { count: this.clientCount, itemCost: 4 * this.siteCount, values }, run);
    return lists;
  }

  pay(client: number, rank: number): number {
    const { weights, floors } = this.clients;
    return weights[client] * (this.costs[client * this.siteCount + rank] - floors[client]);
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
   * Cuts off what no solution that costs `most` or less can use. The numbers that remain are all of that size or smaller,
   * so that rounding stays small beside it, however widely the table's costs range.
   */
  async trim({ fallbacks, quota }: Table, most: number): Promise<void> {
    const { ceilings, penalties, needy } = this.clients;
    const { prices, lengths } = this;
    prices.forEach((price, site) => (prices[site] = Math.min(price, 2 * most)));
    await this.session.run.inBlocks(this.clientCount, quota === undefined ? this.siteCount : 16, (first, end) => {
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
      most = Math.min(most, this.pay(client, rank) + this.prices[this.sites[client * this.siteCount + rank]]);
    return most;
  }

  private payAt(client: number, cost: number): number {
    return cost === Infinity ? cost : this.clients.weights[client] * (cost - this.clients.floors[client]);
  }

  private clearRanks(): Promise<void> {
    return this.session.run.inBlocks(this.ranks.length, 0.25, (first, end) => this.ranks.fill(0xffff, first, end));
  }
}
