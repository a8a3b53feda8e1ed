// The Lagrangian bound of a table. Each client makes a bid, and a site's profit is what the bids exceed its costs by,
// less its price. The bids less the profits of the best sites bound the cost.
import { type Oracle, Volume } from '../../../certify/volume.js';
import { sumOf } from '../../../problem/groups.js';
import type { Run } from '../../../problem/run.js';
import type { Lists } from './lists.js';
import type { Selection } from './local-search.js';
import { TABLE } from './parameters.js';

export class Relaxation implements Oracle {
  steps = 0;
  readonly served: Float64Array;
  readonly opened: Uint8Array;
  /** By site, at the best bids. */
  readonly profits: Float64Array;
  readonly volume: Volume;
  /** By client: how many sites lie under its last bid. */
  private readonly reaches: Uint32Array;
  private readonly trialProfits: Float64Array;

  constructor(
    private readonly run: Run,
    private readonly lists: Lists,
    private readonly quota: number | undefined,
    { pays }: Selection,
  ) {
    const { clientCount, siteCount } = lists;
    this.served = new Float64Array(clientCount);
    this.reaches = new Uint32Array(clientCount);
    this.opened = new Uint8Array(siteCount);
    this.profits = new Float64Array(siteCount);
    this.trialProfits = new Float64Array(siteCount);
    this.volume = new Volume(this, pays.slice(), TABLE.volume);
  }

  /** No selection costs less. Rounding is allowed for. */
  get bound(): number {
    return Math.max(0, this.volume.bound);
  }

  get ceilings(): Float64Array {
    return this.lists.clients.ceilings;
  }

  /** Raises the bound towards `cost`, until it is `enough` or the work is used up. Returns the work. */
  async ascend(cost: number, enough: number, iterations: number, work: number): Promise<number> {
    const before = this.steps;
    const target = TABLE.volume.aim * cost;
    await this.volume.ascend(this.run, { target, enough, iterations, lastStep: before + work });
    return this.steps - before;
  }

  async evaluate(bids: Float64Array): Promise<number> {
    const { clientCount, siteCount, meanLength, prices } = this.lists;
    for (let site = 0; site < siteCount; site++) this.trialProfits[site] = -prices[site];
    await this.run.inBlocks(clientCount, meanLength / 8, (first, end) => this.collect(bids, first, end));
    const offered = sumOf(bids);
    const earned = this.choose();
    this.steps += 3 * this.countServed() + 30 * (clientCount + siteCount);
    const rounding = 2 ** -50 * (clientCount + siteCount) * (offered + earned);
    return offered - earned - rounding;
  }

  keep(): void {
    this.profits.set(this.trialProfits);
  }

  private collect(bids: Float64Array, first: number, end: number): void {
    const { trialProfits, reaches } = this;
    const { starts, sites, costs, lengths } = this.lists;
    const { weights, floors } = this.lists.clients;
    for (let client = first; client < end; client++) {
      const row = starts[client];
      const bid = bids[client];
      const weight = weights[client];
      const floor = floors[client];
      let entry = row;
      for (const last = row + lengths[client]; entry < last; entry++) {
        const surplus = bid - weight * (costs[entry] - floor);
        if (surplus <= 0) break;
        trialProfits[sites[entry]] += surplus;
      }
      reaches[client] = entry - row;
    }
  }

  /** Marks the best sites, and returns their profit. */
  private choose(): number {
    const { trialProfits, opened, quota } = this;
    const bar = quota === undefined ? 0 : largest(trialProfits.slice(), quota);
    let left = quota ?? 0;
    let earned = 0;
    for (let site = 0; site < opened.length; site++) {
      opened[site] = trialProfits[site] > bar ? 1 : 0;
      left -= opened[site];
    }
    // Sites that tie with the bar fill what is left of the quota.
    for (let site = 0; site < opened.length; site++) {
      if (trialProfits[site] === bar && left-- > 0) opened[site] = 1;
      if (opened[site]) earned += trialProfits[site];
    }
    return earned;
  }

  /** Returns how many pairs lie under the bids. */
  private countServed(): number {
    const { reaches, opened, served } = this;
    const { starts, sites } = this.lists;
    let reached = 0;
    for (let client = 0; client < served.length; client++) {
      let times = 0;
      for (let entry = starts[client], end = entry + reaches[client]; entry < end; entry++)
        times += opened[sites[entry]];
      served[client] = times;
      reached += reaches[client];
    }
    return reached;
  }
}

/** The value that is `place`-th from the top, counting from 1, by Hoare's selection. It reorders `values`. */
function largest(values: Float64Array, place: number): number {
  const wanted = place - 1;
  for (let low = 0, high = values.length - 1; low < high;) {
    const pivot = values[wanted];
    let left = low;
    let right = high;
    while (left <= right) {
      while (values[left] > pivot) left++;
      while (values[right] < pivot) right--;
      if (left > right) break;
      const moved = values[left];
      values[left++] = values[right];
      values[right--] = moved;
    }
    if (right < wanted) low = left;
    if (wanted < left) high = right;
  }
  return values[wanted];
}
