// All that one solve depends on, and how it is put to the solver.
import type { Effort, Matrix, Solution, SolveOptions, SolverOptions } from 'ufl-webgpu';
import { rowCount, selectRows } from '../../src/problem/points.js';
import type { Dataset } from './dataset.js';
import { placeIn, pointsAsPlaces, type Place, type PlaceList, type PlaceRole } from './places.js';

export type Backend = NonNullable<SolverOptions['backend']>;
export type SiteChoice = 'anywhere' | 'points' | 'candidates';

export interface Limits {
  capacity?: number;
  maxDistance?: number;
  penalty?: number;
}

export interface Settings extends Limits {
  effort: Effort;
  backend: Backend;
  openingCost?: number;
  k?: number;
  sites: SiteChoice;
}

/** The user's changes to the problem. */
export interface Edits {
  /** New facilities that may neither move nor close. Each still costs the price. */
  pinned: Place[];
  /** Existing facilities that are closed, by their index in their file. */
  closed: number[];
  /** Sites that may not be opened. */
  barred: number[];
}

export const NO_EDITS: Edits = { pinned: [], closed: [], barred: [] };

export interface Question {
  dataset: Dataset;
  places: Partial<Record<PlaceRole, PlaceList>>;
  settings: Settings;
  edits: Edits;
  /**
   * A "what if" sets the count, lest the solver undo the change, but is still charged `price` for each new facility.
   */
  whatIf?: { count: number; price: number; start: number[][] };
}

/** Where facilities may stand. Nothing, if anywhere. */
function sitesOf({ dataset, places, settings }: Question): PlaceList | undefined {
  if (settings.sites === 'points') return pointsAsPlaces(dataset);
  return settings.sites === 'candidates' ? places.candidates : undefined;
}

/** A question in the solver's terms, in which pinned facilities are existing ones. */
export class Posed {
  /** The existing facilities that are open, then the pinned ones. */
  readonly fixed: Place[];
  readonly existingCount: number;
  readonly sites?: PlaceList;
  /** The sites that are still to be had, if any are not. */
  private readonly offered?: Uint32Array;

  constructor(readonly question: Question) {
    const { existing } = question.places;
    const { pinned, closed, barred } = question.edits;
    const open = existing ? indicesWithout(existing.points, closed) : [];
    this.fixed = [...Array.from(open, (index) => placeIn(existing!, index)), ...pinned];
    this.existingCount = open.length;
    this.sites = sitesOf(question);
    const taken = [...barred, ...pinned.flatMap(({ index }) => index ?? [])];
    if (this.sites && taken.length > 0) this.offered = indicesWithout(this.sites.points, taken);
  }

  /** The options that `sweep` takes too. */
  get problem(): SolveOptions {
    const { fixed } = this;
    const { metric, weights } = this.question.dataset;
    const { effort } = this.question.settings;
    const existing = fixed.length > 0 ? fixed.map(({ row }) => row) : undefined;
    return { metric, weights, effort, existing, sites: this.siteOption() };
  }

  get hasCapacities(): boolean {
    const { capacity } = this.question.settings;
    return (
      capacity !== undefined || !!this.sites?.capacities || this.fixed.some((place) => place.capacity !== undefined)
    );
  }

  /** A file's capacities go before the one that is set for all. */
  get limits(): SolveOptions {
    const { fixed, offered } = this;
    const { capacity, maxDistance, penalty } = this.question.settings;
    if (!this.hasCapacities) return { maxDistance, penalty };
    const listed = offered?.length === 0 ? undefined : this.sites?.capacities;
    const ofSites = listed && offered ? Array.from(offered, (site) => listed[site]) : listed;
    const existingCapacity =
      fixed.length > 0 ? fixed.map((place) => place.capacity ?? capacity ?? Infinity) : undefined;
    return { capacity: ofSites ?? capacity, existingCapacity, maxDistance, penalty };
  }

  get goal(): SolveOptions {
    const { settings, whatIf } = this.question;
    if (this.offered?.length === 0) return { k: this.fixed.length };
    if (!whatIf) return { openingCost: settings.openingCost, k: settings.k };
    return { k: whatIf.count, start: whatIf.start.length > 0 ? whatIf.start : undefined };
  }

  capacityOf(facility: number, { sites }: Solution): number {
    const own =
      facility < this.fixed.length ? this.fixed[facility].capacity : this.sites?.capacities?.[sites![facility]];
    return own ?? this.question.settings.capacity ?? Infinity;
  }

  /** The solver's answer with pinned facilities charged, and with sites numbered as in the whole list. */
  restate(solution: Solution): Solution {
    const { settings, whatIf } = this.question;
    const { count, openingCost, lowerBound } = solution;
    const price = whatIf?.price ?? settings.openingCost ?? openingCost;
    const uncharged = price * (count - this.existingCount) - openingCost * (count - this.fixed.length);
    const restated = { ...solution, openingCost: price, cost: solution.cost + uncharged };
    if (lowerBound !== undefined && uncharged > 0) {
      restated.lowerBound = lowerBound + uncharged;
      restated.gap = solution.gap && restated.cost / restated.lowerBound - 1;
    }
    if (this.sites) restated.sites = Int32Array.from({ length: count }, (_, i) => this.siteOf(i, solution));
    return restated;
  }

  private siteOf(facility: number, { sites }: Solution): number {
    if (facility < this.existingCount) return -1;
    if (facility < this.fixed.length) return this.fixed[facility].index ?? -1;
    return this.offered?.[sites![facility]] ?? sites![facility];
  }

  private siteOption(): Matrix | 'points' | undefined {
    const { sites, offered } = this;
    if (!sites || offered?.length === 0) return undefined;
    if (offered) return selectRows(sites.points, offered);
    return this.question.settings.sites === 'points' ? 'points' : sites.points;
  }
}

export function indicesWithout(rows: Matrix, excluded: Iterable<number>): Uint32Array {
  const out = new Set(excluded);
  return new Uint32Array(rowCount(rows)).map((_, index) => index).filter((index) => !out.has(index));
}
