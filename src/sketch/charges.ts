// What the points of one recovered region pay. Lengths are in units of the level's reach, and masses in units of price over reach,
// so that a ball opens a facility once the sum of mass × (radius − distance) over it is 1.
import { AXES_PER_WORD, CELL_BITS, levelRate, regionSide, STEP_BITS } from './layout.js';
import { PRIME } from './field.js';
import type { Entry } from './recovery-table.js';

/** Charges matter up to 1, but a point may reach a facility of radius 1 while its own ball is wider. */
const WIDEST_BALL = 1.5;
const FARTHEST_NEIGHBOUR = 2;
/** A neighbour that was unlikely to share the region stands for no more than this many. */
const MOST_CUT_WEIGHT = 4;
const CELL_STEPS = 2 ** STEP_BITS;

interface Cell {
  count: number;
  centre: Float64Array;
  /** The mean squared distance of its points from the centre. */
  spread: number;
}

interface Neighbour {
  cell: Cell;
  mass: number;
  /** Distances to its points are taken as uniform within `width` of `distance`. */
  distance: number;
  width: number;
}

export class Region {
  private readonly cells: Cell[];
  private readonly side: number;

  /** `stretch` is how much the grid's map lengthens short distances, and `copies` how often a typical point is repeated. */
  constructor(
    entries: Entry[],
    private readonly level: number,
    stretch: number,
    private readonly copies: number,
  ) {
    this.side = regionSide(entries[0].sums.length - 1) / stretch;
    this.cells = entries.map((entry) => toCell(entry, this.side / 2 ** (CELL_BITS + STEP_BITS)));
  }

  /**
   * The charge of a point in a cell, twice: a sampled point can stand for the others near it, which errs low,
   * or for itself alone, which errs high. The two agree at the levels that record every point.
   */
  charges(index: number): [low: number, high: number] {
    const own = this.cells[index];
    const rate = levelRate(this.level);
    const unit = 2 ** -this.level / rate;
    const neighbours: Neighbour[] = [];
    for (const cell of this.cells) {
      if (cell === own || squaredDistance(own.centre, cell.centre) > FARTHEST_NEIGHBOUR ** 2) continue;
      let shared = 1;
      for (let axis = 0; axis < own.centre.length; axis++) shared *= 1 - Math.abs(own.centre[axis] - cell.centre[axis]) / this.side;
      neighbours.push({ cell, mass: unit * cell.count * Math.min(MOST_CUT_WEIGHT, 1 / shared), distance: 0, width: 0 });
    }
    const selves = own.spread === 0 ? own.count : Math.min(own.count, this.copies);
    const mates = unit * (own.count - selves) * Math.exp((0.8 * Math.sqrt(2 * own.spread * own.centre.length)) / this.side);
    const home = { cell: own, mass: mates + unit * selves, distance: 0, width: 0 };
    neighbours.push(home);
    const low = charge(own, neighbours);
    if (rate === 1) return [low, low];
    home.mass = mates + unit * selves * rate;
    return [low, charge(own, neighbours)];
  }
}

/**
 * The radius at which a point is served: by its own Mettu–Plaxton ball, or by the ball about that one's centre of mass.
 * The first alone overcharges a round cluster by up to √2, as it measures from point to point.
 */
function charge(own: Cell, neighbours: Neighbour[]): number {
  const radius = radiusAbout(own.centre, own.spread, neighbours);
  const centre = new Float64Array(own.centre.length);
  let total = 0;
  for (const { cell, mass, distance, width } of neighbours) {
    const inside = mass * shareWithin(radius, distance, width);
    if (inside === 0) continue;
    total += inside;
    for (let axis = 0; axis < centre.length; axis++) centre[axis] += (inside / total) * (cell.centre[axis] - centre[axis]);
  }
  const way = Math.sqrt(squaredDistance(own.centre, centre) + own.spread);
  return Math.min(radius, Math.max(way, radiusAbout(centre, 0, neighbours)));
}

/** Newton's method, which falls straight to the root as the sum is convex. Leaves the distances in `neighbours`. */
function radiusAbout(centre: Float64Array, spread: number, neighbours: Neighbour[]): number {
  for (const neighbour of neighbours) {
    const blur = spread + neighbour.cell.spread;
    neighbour.distance = Math.sqrt(squaredDistance(centre, neighbour.cell.centre) + 0.8 * blur);
    neighbour.width = Math.min(neighbour.distance, Math.sqrt(blur));
  }
  for (let radius = WIDEST_BALL; ; ) {
    let paid = 0;
    let slope = 0;
    for (const { mass, distance, width } of neighbours) {
      const share = shareWithin(radius, distance, width);
      paid += mass * (share < 1 ? share * share * width : radius - distance);
      slope += mass * share;
    }
    const step = paid > 1 ? (paid - 1) / slope : 0;
    radius -= step;
    if (step < 0.002) return radius;
  }
}

function shareWithin(radius: number, distance: number, width: number): number {
  if (radius >= distance + width) return 1;
  return radius <= distance - width ? 0 : (radius - distance + width) / (2 * width);
}

function squaredDistance(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let axis = 0; axis < a.length; axis++) sum += (a[axis] - b[axis]) ** 2;
  return sum;
}

/** Sums that may have wrapped around the prime are not used: such a cell is far too full for its spread to matter. */
function toCell({ count, key, sums }: Entry, step: number): Cell {
  const axes = sums.length - 1;
  const centre = new Float64Array(axes);
  let spread = sums[axes] / count;
  for (let axis = 0; axis < axes; axis++) {
    const cell = (key[1 + Math.floor(axis / AXES_PER_WORD)] >> (CELL_BITS * (axis % AXES_PER_WORD))) % 2 ** CELL_BITS;
    const mean = count * CELL_STEPS < PRIME ? sums[axis] / count : CELL_STEPS / 2;
    centre[axis] = (cell * CELL_STEPS + mean) * step;
    spread -= mean * mean;
  }
  return { count, centre, spread: count * axes * CELL_STEPS ** 2 < PRIME ? Math.max(0, spread) * step * step : 0 };
}
