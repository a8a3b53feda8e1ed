import { type Column, loadOf, relieve } from './column.js';
import type { Pace } from './pace.js';
import type { Dual, WorkingSite } from './primal-dual.js';
import { scan, type Space } from './scan.js';
import type { Overload } from './sites.js';

/** A site leaves after this many rounds closed. */
const MOST_IDLE = 2;
/** Pairs of client and site: how many may join in one round, and how many may stay after it. */
const PAIRS = { least: 5e5, joiningPerClient: 16, stayingPerClient: 24 };

/**
 * The sites over which the radii are optimised. Their columns take memory in proportion to the clients, however few
 * facilities there are.
 */
export class WorkingSet {
  members: WorkingSite[] = [];

  constructor(
    private readonly space: Space,
    private readonly dual: Dual,
    private readonly pace: Pace,
  ) {}

  async add(sites: Iterable<number>, open: number): Promise<void> {
    const fresh = new Set(sites);
    for (const { site } of this.members) fresh.delete(site);
    await this.scan([...fresh], (site, column) => {
      if (column.clients.length > 0) this.members.push({ site, column, open, idle: 0 });
    });
  }

  /**
   * Swaps idle sites for overloaded ones. Where those are too many, it takes one for each equal share of the excess.
   */
  async renew(overloads: Overload[]): Promise<void> {
    const room = (perClient: number): number => Math.max(PAIRS.least, perClient * this.dual.radii.length);
    const pairs = this.members.reduce((sum, { column }) => sum + column.clients.length, 0);
    const most = Math.ceil(
      (room(PAIRS.joiningPerClient) * (this.members.length + 1)) / (pairs + this.dual.radii.length),
    );
    const spacing = overloads.length > most ? overloads.reduce((sum, { excess }) => sum + excess, 0) / most : 0;
    const joining: number[] = [];
    let passed = 0;
    for (const { site, excess } of overloads) {
      if ((passed += excess) < spacing) continue;
      joining.push(site);
      passed = 0;
    }
    this.members = this.members.filter(({ idle }) => idle < MOST_IDLE);
    let free = room(PAIRS.stayingPerClient);
    if (pairs > free)
      this.members = this.members
        .sort((a, b) => b.open - a.open)
        .filter(({ column }) => (free -= column.clients.length) >= 0);
    await this.add(joining, 0);
  }

  /** Measures the columns again, after the reach has changed. */
  async refresh(): Promise<void> {
    const bySite = new Map(this.members.map((member) => [member.site, member]));
    await this.scan([...bySite.keys()], (site, column) => (bySite.get(site)!.column = column));
    this.members = this.members.filter(({ column }) => column.clients.length > 0);
  }

  /**
   * Lowers `radii` to suit these sites. The most overloaded go first, as their relief often settles their neighbours
   * too.
   */
  async relieve(radii: Float64Array): Promise<void> {
    const { weights, prices, level } = this.dual;
    const overloaded = [];
    for (const { site, column } of this.members) {
      const price = prices?.[site] ?? level;
      const excess = loadOf(column, weights, radii) - price;
      if (excess > 0) overloaded.push({ column, price, excess });
      if (this.pace.due(column.clients.length)) await this.pace.pause();
    }
    for (const { column, price } of overloaded.sort((a, b) => b.excess - a.excess)) {
      relieve(column, price, weights, radii);
      if (this.pace.due(column.clients.length)) await this.pace.pause();
    }
  }

  private scan(sites: number[], visit: (site: number, column: Column) => void): Promise<void> {
    return scan(this.space, { sites, reach: this.dual.reach }, this.pace, visit);
  }
}
