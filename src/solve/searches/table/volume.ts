// The Lagrangian bound, raised by Barahona and Anbil's volume algorithm. Each client makes an offer, and a site's
// profit is what the offers exceed its costs by, less its price. The offers less the profits of the best sites bound
// the cost.
import { sumOf } from '../../../problem/groups.js';
import type { Run } from '../../../problem/run.js';
import type { Lists } from './lists.js';
import { TABLE } from './parameters.js';
import type { Selection } from './local-search.js';

export class Volume {
  /** No selection costs less. Rounding is allowed for. */
  bound = 0;
  /** By site: how often it was among the best of late. This nears its value in the linear relaxation. */
  readonly shares: Float64Array;
  /** By site, at the best offers. */
  readonly profits: Float64Array;
  private value = -Infinity;
  private offers: Float64Array;
  private trial: Float64Array;
  /** By client: 1 less the number of chosen sites under its offer. `direction` is its recent mean. */
  private readonly slopes: Float64Array;
  private readonly direction: Float64Array;
  /** By client: how many sites lie under its trial offer. */
  private readonly reaches: Uint32Array;
  private readonly trialProfits: Float64Array;
  private readonly chosen: Uint8Array;
  private step = TABLE.volume.firstStep;
  private failures = 0;
  private iterations = 0;

  constructor(
    private readonly lists: Lists,
    private readonly quota: number | undefined,
    { pays, cost }: Selection,
  ) {
    const { clientCount, siteCount, clients } = lists;
    const perWeight = cost / sumOf(clients.weights);
    this.offers = pays.map((pay, client) => pay + 0.25 * perWeight * clients.weights[client]);
    this.trial = new Float64Array(clientCount);
    this.slopes = new Float64Array(clientCount);
    this.direction = new Float64Array(clientCount);
    this.reaches = new Uint32Array(clientCount);
    this.shares = new Float64Array(siteCount);
    this.profits = new Float64Array(siteCount);
    this.trialProfits = new Float64Array(siteCount);
    this.chosen = new Uint8Array(siteCount);
  }

  /** Iterates until the bound reaches `enough`, the steps have died down, or `work` is used up. Returns the work. */
  async ascend(run: Run, cost: number, enough: number, iterations: number, work: number): Promise<number> {
    let spent = 0;
    for (let left = iterations; left > 0 && spent < work && this.bound < enough; left--) {
      if (this.step < TABLE.volume.leastStep || run.outOfTime()) break;
      this.propose(cost);
      await run.inBlocks(this.lists.clientCount, this.lists.meanLength / 8, (first, end) => this.collect(first, end));
      spent += this.judge();
    }
    return spent;
  }

  /** Steps from the best offers. Each moves in proportion to its size, so that all scales converge alike. */
  private propose(cost: number): void {
    const { offers, trial, direction, lists } = this;
    const { ceilings } = lists.clients;
    const least = (0.05 * cost) / offers.length;
    let norm = 0;
    for (let client = 0; client < offers.length; client++) {
      const slope = direction[client];
      const blocked = slope > 0 ? offers[client] >= ceilings[client] : offers[client] === 0;
      trial[client] = blocked ? 0 : (offers[client] + least) * slope;
      norm += trial[client] * slope;
    }
    const length = norm > 0 ? (this.step * (TABLE.volume.aim * cost - this.value)) / norm : 0;
    for (let client = 0; client < offers.length; client++)
      trial[client] = Math.min(ceilings[client], Math.max(0, offers[client] + length * trial[client]));
    for (let site = 0; site < lists.siteCount; site++) this.trialProfits[site] = -lists.prices[site];
  }

  private collect(first: number, end: number): void {
    const { trial, trialProfits, reaches } = this;
    const { starts, sites, costs, lengths } = this.lists;
    const { weights, floors } = this.lists.clients;
    for (let client = first; client < end; client++) {
      const row = starts[client];
      const offer = trial[client];
      const weight = weights[client];
      const floor = floors[client];
      let entry = row;
      for (const last = row + lengths[client]; entry < last; entry++) {
        const surplus = offer - weight * (costs[entry] - floor);
        if (surplus <= 0) break;
        trialProfits[sites[entry]] += surplus;
      }
      reaches[client] = entry - row;
    }
  }

  /**
   * Works out the trial's bound, keeps the trial if that is the best, and adapts the step.
   * Returns the iteration's work.
   */
  private judge(): number {
    const { trial, slopes, direction, chosen, shares } = this;
    const { memory, patience, shrink, grow } = TABLE.volume;
    const offered = sumOf(trial);
    const earned = this.choose();
    const reached = this.findSlopes();
    const blend = Math.max(1 / memory, 1 / ++this.iterations);
    let agreement = 0;
    for (let client = 0; client < slopes.length; client++) {
      agreement += slopes[client] * (trial[client] - this.offers[client]);
      direction[client] += blend * (slopes[client] - direction[client]);
    }
    for (let site = 0; site < shares.length; site++) shares[site] += blend * (chosen[site] - shares[site]);

    if (offered - earned > this.value) {
      this.value = offered - earned;
      const rounding = 2 ** -50 * (slopes.length + shares.length) * (offered + earned);
      this.bound = Math.max(this.bound, this.value - rounding);
      this.trial = this.offers;
      this.offers = trial;
      this.profits.set(this.trialProfits);
      this.failures = 0;
      if (agreement >= 0) this.step = Math.min(2, grow * this.step);
    } else if (++this.failures % patience === 0) this.step *= shrink;
    return 3 * reached + 30 * (slopes.length + shares.length);
  }

  /** Marks the best sites, and returns their profit. */
  private choose(): number {
    const { trialProfits, chosen, quota } = this;
    const bar = quota === undefined ? 0 : largest(trialProfits.slice(), quota);
    let left = quota ?? 0;
    let earned = 0;
    for (let site = 0; site < chosen.length; site++) {
      chosen[site] = trialProfits[site] > bar ? 1 : 0;
      left -= chosen[site];
    }
    // Sites that tie with the bar fill what is left of the quota.
    for (let site = 0; site < chosen.length; site++) {
      if (trialProfits[site] === bar && left-- > 0) chosen[site] = 1;
      if (chosen[site]) earned += trialProfits[site];
    }
    return earned;
  }

  /** Returns how many pairs lie under the offers. */
  private findSlopes(): number {
    const { reaches, chosen, slopes } = this;
    const { starts, sites } = this.lists;
    let reached = 0;
    for (let client = 0; client < slopes.length; client++) {
      let served = 0;
      for (let entry = starts[client], end = entry + reaches[client]; entry < end; entry++)
        served += chosen[sites[entry]];
      slopes[client] = 1 - served;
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
