// What is known of the cost of any set of sites. All bids give a cut: a bound that is a sum over the open sites. The
// highest cut is the best guess at a set's cost, and annealing finds untried sets for which that is low.
import { sumOf } from '../../../problem/groups.js';
import { mix32, type Random } from '../../../problem/random.js';

export class Cuts {
  /** Work done so far. */
  steps = 0;
  /** A row for each site, with a column for each cut. The last row is all 0, and stands for no site. */
  private readonly terms: Float64Array;
  private readonly constants: Float64Array;
  private added = 0;
  private readonly tried = new Set<number>();

  /** Sets must have `leastCapacity` together. Beyond `room` cuts, a new one replaces the oldest but the first. */
  constructor(
    private readonly capacities: Float64Array,
    private readonly leastCapacity: number,
    private readonly room: number,
    private readonly random: Random,
  ) {
    this.terms = new Float64Array((capacities.length + 1) * room);
    this.constants = new Float64Array(room);
  }

  add(constant: number, terms: Float64Array): void {
    const cut = this.added++ === 0 ? 0 : 1 + ((this.added - 2) % (this.room - 1));
    this.constants[cut] = constant;
    terms.forEach((term, site) => (this.terms[site * this.room + cut] = term));
  }

  /** An untried set whose guess is under `target`, sought from `start`. Each move exchanges up to two sites for two. */
  propose(start: Uint8Array, target: number, moves: number, firstTemperature: number): Uint8Array | undefined {
    const { terms, room, random, capacities } = this;
    const count = Math.min(this.added, room);
    const none = capacities.length;
    const sums = this.constants.slice(0, count);
    const open: number[] = [];
    const closed: number[] = [];
    start.forEach((isOpen, site) => (isOpen ? open : closed).push(site));
    for (const site of open) for (let cut = 0; cut < count; cut++) sums[cut] += terms[site * room + cut];
    const capacityOf = (site: number): number => (site === none ? 0 : capacities[site]);
    const hashOf = (site: number): number => (site === none ? 0 : mix32(site + 1));
    const draw = (sites: number[], chance: number, other: number): number => {
      const site = random.uniform() < chance ? (sites[random.below(sites.length)] ?? none) : none;
      return site === other ? none : site;
    };
    let spare = sumOf(open.map(capacityOf)) - this.leastCapacity;
    let hash = open.reduce((sum, site) => sum ^ hashOf(site), 0);
    let guess = Math.max(...sums);
    let best: { guess: number; hash: number; open: number[] } | undefined;
    /** The cuts that have refused a move come first, as they are likely to refuse the next. */
    const order = Uint32Array.from(sums.keys());

    for (let move = 0; move < moves; move++) {
      const out = draw(open, 0.9, none);
      const alsoOut = draw(open, 0.4, out);
      const into = draw(closed, 0.9, none);
      const alsoInto = draw(closed, 0.4, into);
      const change = capacityOf(into) + capacityOf(alsoInto) - capacityOf(out) - capacityOf(alsoOut);
      if (spare + change < 0 && change <= 0) continue;
      const allowed = spare < 0 ? Infinity : guess - firstTemperature * (1 - move / moves) * Math.log(random.uniform());
      const sumAfter = (cut: number): number =>
        sums[cut] +
        terms[into * room + cut] +
        terms[alsoInto * room + cut] -
        terms[out * room + cut] -
        terms[alsoOut * room + cut];
      let place = 0;
      while (place < count && sumAfter(order[place]) <= allowed) place++;
      this.steps += 4 * place;
      if (place < count) {
        [order[place >> 2], order[place]] = [order[place], order[place >> 2]];
        continue;
      }

      guess = -Infinity;
      for (let cut = 0; cut < count; cut++) guess = Math.max(guess, (sums[cut] = sumAfter(cut)));
      for (const site of [out, alsoOut]) if (site !== none) closed.push(...open.splice(open.indexOf(site), 1));
      for (const site of [into, alsoInto]) if (site !== none) open.push(...closed.splice(closed.indexOf(site), 1));
      spare += change;
      hash ^= hashOf(out) ^ hashOf(alsoOut) ^ hashOf(into) ^ hashOf(alsoInto);
      if (spare >= 0 && guess < (best?.guess ?? target) && !this.tried.has(hash))
        best = { guess, hash, open: [...open] };
    }
    this.steps += 20 * moves;
    if (!best) return undefined;
    this.tried.add(best.hash);
    const chosen = new Uint8Array(none);
    for (const site of best.open) chosen[site] = 1;
    return chosen;
  }
}
