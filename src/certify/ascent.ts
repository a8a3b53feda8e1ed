import type { Goal } from '../problem/problem.js';
import type { Pace } from './pace.js';
import { type Dual, iterate } from './primal-dual.js';
import type { Clients, Incumbent, Relaxation } from './relaxation.js';
import { scan } from './scan.js';
import type { Overload } from './sites.js';
import { startFrom } from './start.js';
import { WorkingSet } from './working-set.js';

const ITERATIONS = 30;
/** A radius's step and its room to grow, relative to the share of the radii that pays for facilities. */
const STRIDE = 0.13;
const GROWTH = 0.6;
const TOLERANCE = { least: 0.002, most: 0.025 };
/** How much of a cost may be rounding. The arc over a nearly opposite pair is by far the worst case. */
const ROUNDING = { flat: 1e-10, sphere: 1e-7 };

/** The search for radii that prove a high bound. */
export class Ascent {
  private readonly dual: Dual;
  private readonly working: WorkingSet;
  private readonly growth: number;
  /** The cost of each client's nearest existing facility, where that has been within reach, or the penalty. */
  private readonly ceilings: Float64Array;
  /** What the last pass found. */
  private overloads?: Overload[];
  /** What the last pass took off the radii, as a share of their sum. */
  private loss = 1;

  constructor(
    goal: Goal,
    solution: Incumbent,
    clients: Clients,
    private readonly relaxation: Relaxation,
    private readonly pace: Pace,
  ) {
    const { sites, existing } = relaxation;
    const { radii, level, priceShare } = startFrom(goal, solution, clients, relaxation);
    const quota = goal.kind === 'count' ? goal.count - existing.sites.length : undefined;
    this.dual = {
      weights: clients.weights,
      radii,
      reach: radii,
      level,
      prices: sites.prices,
      quota,
      stride: STRIDE * Math.max(0.08, priceShare),
    };
    this.working = new WorkingSet(sites.space, this.dual, pace);
    this.growth = 1 + GROWTH * Math.min(0.5, priceShare + 0.05);
    this.ceilings = new Float64Array(radii.length).fill(solution.penalty ?? Infinity);
  }

  /**
   * Improves the radii over the working sites, then returns the bound that a copy of them proves against all sites.
   * Costly steps are left out where they would gain little next to `gap`.
   */
  async round(gap: number): Promise<number> {
    const { dual, working, overloads } = this;
    const { sites, opened } = this.relaxation;
    if (!overloads || this.pressedShare() > 0.3 * Math.max(this.loss, sites.keepsColumns ? gap : 0)) await this.widen();
    if (dual.quota === 0) return this.worth(dual.radii);
    if (overloads) await working.renew(overloads);
    else {
      await working.add(Array.from(opened), 1);
      await working.add(sites.samples, 0);
    }
    await iterate(dual, working.members, ITERATIONS, this.pace);

    const radii = dual.radii.slice();
    await working.relieve(radii);
    const tolerance = Math.min(TOLERANCE.most, Math.max(TOLERANCE.least, this.loss / 2));
    this.overloads = await sites.enforce({ radii, reach: dual.reach, level: dual.level, tolerance });
    this.loss = 1 - this.sum(radii) / this.sum(dual.radii) || 0;
    return this.worth(radii);
  }

  private sum(radii: Float64Array): number {
    const { weights } = this.dual;
    let sum = 0;
    for (let client = 0; client < radii.length; client++) sum += weights[client] * radii[client];
    return sum;
  }

  /** The bound that feasible radii prove, less all that rounding may have added. */
  private worth(radii: Float64Array): number {
    const { quota = 0, level, weights } = this.dual;
    const { blur } = this.relaxation;
    const rounding = (blur > 0 ? ROUNDING.sphere : ROUNDING.flat) + radii.length * 2 ** -50;
    return (
      this.sum(radii) * (1 - rounding) -
      quota * level * (1 + rounding) -
      blur * weights.reduce((total, weight) => total + weight)
    );
  }

  /** Whether a radius is held back by its reach, and not by an existing facility. */
  private isPressed(client: number): boolean {
    const { radii, reach } = this.dual;
    return radii[client] >= 0.999 * reach[client] && reach[client] < this.ceilings[client];
  }

  private pressedShare(): number {
    const { radii } = this.dual;
    return this.sum(radii.map((radius, client) => (this.isPressed(client) ? radius : 0))) / this.sum(radii);
  }

  /** Gives every radius new room to grow, up to the nearest existing facility. */
  private async widen(): Promise<void> {
    const { dual, ceilings, growth } = this;
    const { existing } = this.relaxation;
    const reach = dual.radii.map((radius, client) => {
      const wanted = radius * (this.overloads && this.isPressed(client) ? growth * growth : growth);
      return Math.min(ceilings[client], Math.max(wanted, dual.reach[client] / 4));
    });
    await scan(existing.space, { sites: existing.sites, reach }, this.pace, (_site, { clients, costs }) => {
      clients.forEach((client, i) => (reach[client] = ceilings[client] = Math.min(reach[client], costs[i])));
    });
    dual.radii.forEach((radius, client) => (dual.radii[client] = Math.min(radius, reach[client])));
    dual.reach = reach;
    await this.working.refresh();
  }
}
