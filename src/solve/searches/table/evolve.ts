// The main loop of the `table` search. Each generation raises the lower bound, runs several local searches
// side by side, and takes from each the regions that it improved.
import type { Session } from '../../../backend/session.js';
import { allItems } from '../../../problem/groups.js';
import type { Found } from '../search.js';
import { Relaxation } from './relaxation.js';
import { chooseCore, searchInCore } from './core.js';
import { Lists } from './lists.js';
import { TABLE, type TableBudget } from './parameters.js';
import { recombine } from './recombine.js';
import { scanTable, type Table } from './source.js';
import { annealingRun, coveringRun, pinnedShare } from './runs.js';
import { isBetter, type Selection, searchLocally, type SearchRun } from './local-search.js';

/** A bound within this share of the cost meets it but for rounding. */
const ROUNDING = 1e-10;
/** A client without a site is fined this many times what all others could pay, so that serving it comes first. */
const FINE = 16;

export interface Outcome extends Pick<Found, 'status' | 'lowerBound' | 'wholeCosts'> {
  sites: ArrayLike<number>;
}

export interface Request {
  budget: TableBudget;
  start: ArrayLike<number>;
  /** Whether the start has been searched already, so that no generation need run if the bound is near. */
  isRefined?: boolean;
  report(fraction: number, cost?: number): void;
}

export async function evolve(session: Session, table: Table, request: Request): Promise<Outcome> {
  const { run } = session;
  const evolution = await run.stage('seed', () => begin(session, table, request));
  return run.stage('refine', async () => (await evolution.serveEveryone()) ?? evolution.improve());
}

/** The sites of the local optimum that lies below `start`. */
export function descendFrom(session: Session, table: Table, start: ArrayLike<number>): Promise<ArrayLike<number>> {
  const request = { budget: TABLE.budgets.fast, start, report: () => undefined };
  return session.cpu.arena.scope(async () => (await begin(session, table, request)).best.sites);
}

async function begin(session: Session, table: Table, request: Request): Promise<Evolution> {
  const { run } = session;
  const { whole, narrow, lengths } = await scanTable(run, table);
  const lists = await Lists.sort(session, table, lengths, narrow);
  const evolution = new Evolution(session, table, lists, request, whole);
  await evolution.begin();
  return evolution;
}

class Evolution {
  best!: Selection;
  private spent = 0;
  /** What had been spent when the best selection was found. */
  private improvedAt = 0;
  /** The work of a pass over all facilities. */
  private sweep = 0;
  /** What each facility costs beyond its price in the lists. */
  private surcharge = 0;
  private readonly cells: number;
  /** 0 for dense lists. */
  private readonly sparsePairs: number;
  private readonly dearest: number;
  /** What selections leave out of the true cost. */
  private readonly floorCost: number;

  constructor(
    private readonly session: Session,
    private readonly table: Table,
    private readonly lists: Lists,
    private readonly request: Request,
    private readonly whole: boolean,
  ) {
    this.cells = lists.clientCount * lists.siteCount;
    this.sparsePairs = lists.isSparse ? lists.entryCount : 0;
    this.dearest = lists.dearestConnections(table);
    this.floorCost = lists.floorCost();
  }

  /** A greedy selection, or the given one, taken to a local optimum. */
  async begin(): Promise<void> {
    const { lists, table, dearest } = this;
    // Once a common price is above all that connections can cost, raising it changes no choice and only loses digits.
    const [price] = lists.prices;
    if (dearest > 0 && price > FINE * dearest && lists.prices.every((other) => other === price)) {
      lists.prices.fill(FINE * dearest);
      this.surcharge = price - FINE * dearest;
    }
    await lists.trim(table, FINE * (dearest + lists.prices.reduce((most, other) => Math.max(most, other))) || 1);
    this.best = await this.descend(this.request.start);
    // Once the lists are trimmed to the selection's cost, gains show that rounding hid before.
    for (let before = Infinity; this.best.unserved === 0 && this.best.cost < before / 2;) {
      before = this.best.cost;
      await this.trim();
      this.accept(await this.descend(this.best.sites));
    }
  }

  /** Where a count leaves clients without a site, searches for a cover. Gives an outcome if it finds none. */
  async serveEveryone(): Promise<Outcome | undefined> {
    if (this.best.unserved === 0) return;
    const { session, lists, table, dearest, request } = this;
    const { run, random } = session;
    const budget = Math.min(TABLE.cover.most, TABLE.cover.perCell * Math.max(1000, this.cells));
    const relaxation = new Relaxation(run, lists, table.quota, this.best);
    for (let generation = 0; this.best.unserved > 0; generation++) {
      if (relaxation.bound > dearest) return { sites: this.best.sites, status: 'infeasible' };
      if (this.spent > budget || run.outOfTime()) return { sites: this.best.sites };
      request.report(0);
      const outset = { random, best: this.best, quota: table.quota, work: this.runWork(generation) };
      await this.absorb(searchLocally(session, lists, this.runs(coveringRun.bind(null, outset))));
      if (this.best.unserved === 0) break;
      this.spent += await relaxation.ascend(this.best.cost, 2 * dearest || 1, TABLE.volume.first, outset.work * 8);
    }
    this.spent = this.improvedAt = 0;
  }

  async improve(): Promise<Outcome> {
    const { session, lists, table, request } = this;
    const { first, later, firstWork, laterWork, plainPairs } = TABLE.volume;
    const size = Math.max(1, this.sparsePairs / plainPairs);
    const { perCell, most, perSparsePair, patience, gap } = request.budget;
    const budget = Math.max(Math.min(most, perCell * this.cells), perSparsePair * this.sparsePairs);
    await this.trim();
    const relaxation = new Relaxation(session.run, lists, table.quota, this.best);
    const isProven = (): boolean => relaxation.bound >= this.proof();
    const nearBound = (): number => this.best.cost - gap * (this.floorCost + this.best.cost);
    for (let generation = 0; !isProven() && !session.run.outOfTime(); generation++) {
      request.report(this.spent / budget, this.trueCost());
      if (generation > 0 && this.spent >= Math.min(budget, this.improvedAt + patience * budget)) break;
      const [iterations, work] = generation === 0 ? [first, firstWork] : [later, laterWork];
      const enough = Math.min(this.proof(), request.isRefined ? nearBound() : Infinity);
      const ascent = await relaxation.ascend(this.best.cost, enough, iterations, size * work);
      if (relaxation.bound >= Math.min(enough, generation > 1 ? nearBound() : Infinity)) break;
      if (generation > 0) this.spent += ascent;
      await this.absorb(this.sendOut(generation, relaxation));
      await this.trim();
    }
    const lowerBound = (this.floorCost + relaxation.bound) * (1 - ROUNDING);
    return { sites: this.best.sites, status: isProven() ? 'optimal' : undefined, lowerBound, wholeCosts: this.whole };
  }

  private sendOut(generation: number, relaxation: Relaxation): ReturnType<typeof searchLocally> {
    const { session, lists, best } = this;
    const { shares } = relaxation.volume;
    const pinned = pinnedShare(lists, best);
    const covers = Math.min(TABLE.generation.runs - 2, Math.floor(pinned * TABLE.generation.runs));
    const core =
      covers === 0 && (generation + 1) % TABLE.core.period > 0 ? chooseCore(lists, relaxation, best) : undefined;
    const outset = {
      random: session.random,
      best,
      quota: this.table.quota,
      sites: core ?? allItems(lists.siteCount),
      shares: core ? shares.map((share) => (share > TABLE.core.share ? share : 0)) : shares,
      work: this.runWork(generation),
    };
    const runs = this.runs((index) => (index < covers ? coveringRun : annealingRun)(outset, index));
    return core ? searchInCore(session, lists, core, runs) : searchLocally(session, lists, runs);
  }

  private runs(make: (index: number) => SearchRun): SearchRun[] {
    return Array.from({ length: TABLE.generation.runs }, (_unset, index) => make(index));
  }

  private runWork(generation: number): number {
    const { firstSweeps, growth, longestPerSparsePair } = TABLE.generation;
    const longest = Math.max(TABLE.generation.longest, longestPerSparsePair * this.sparsePairs);
    let work = Math.min(firstSweeps * this.sweep, longest / 4);
    for (let step = 0; step < generation && work < longest; step++) work *= growth;
    return work;
  }

  /** Takes what is better in each selection, and descends from the result over all sites. */
  private async absorb(searching: ReturnType<typeof searchLocally>): Promise<void> {
    const { selections, spent } = await searching;
    this.spent += spent;
    const ranked = [this.best, ...selections].sort((a, b) => Number(isBetter(b, a)) - Number(isBetter(a, b)));
    let child = ranked[0];
    for (const selection of ranked.slice(1)) {
      await this.session.run.checkpoint();
      child = recombine(this.lists, child, selection, this.table.quota !== undefined);
    }
    if (child !== this.best) this.accept(await this.descend(child.sites));
  }

  private async descend(start: ArrayLike<number>): Promise<Selection> {
    const { selections, spent } = await searchLocally(this.session, this.lists, [{ start, quota: this.table.quota }]);
    this.spent += spent;
    this.sweep = Math.min(this.sweep || Infinity, spent / 2);
    return selections[0];
  }

  private accept(selection: Selection): void {
    if (!isBetter(selection, this.best)) return;
    this.best = selection;
    this.improvedAt = this.spent;
  }

  private async trim(): Promise<void> {
    if (this.best.cost > 0) await this.lists.trim(this.table, this.best.cost);
  }

  /** The bound that would prove the best selection optimal. With whole costs, any bound over the cost less 1 does. */
  private proof(): number {
    const { cost } = this.best;
    return Math.min(cost * (1 - ROUNDING), this.whole ? cost * (1 + ROUNDING) - 1 + 1e-6 : Infinity);
  }

  private trueCost(): number {
    return this.floorCost + this.best.cost + this.surcharge * this.best.sites.length;
  }
}
