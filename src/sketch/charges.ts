// What the points of one recovered region pay. Lengths are in units of the level's reach, and masses in units of price
// over reach, so that a ball opens a facility once the sum of mass × (radius − distance) over it is 1.
import { type Cell, localDimension, squaredDistance, toCell } from './cells.js';
import { CELL_BITS, levelRate, regionSide } from './layout.js';
import type { Entry } from './recovery-table.js';
import type { Shape } from './shape.js';

/** Charges matter up to 1, but a point may reach a facility of radius 1 while its own ball is wider. */
const WIDEST_BALL = 1.5;
const FARTHEST_NEIGHBOUR = 2;
/** A neighbour that was unlikely to share the region stands for no more than this many. */
const MOST_CUT_WEIGHT = 4;
/** A cell that crosses the grid at a slant is smaller than a cube, so its like lie closer around it. */
const AMID_SHARE = 0.8;

interface Neighbour {
  cell: Cell;
  mass: number;
  /** Distances to its points are taken as uniform within `width` of `distance`. */
  distance: number;
  width: number;
}

export class Region {
  readonly dimension: number;
  readonly cells: Cell[];
  private readonly side: number;

  /** `stretch` is how much the grid's map lengthens short distances. */
  constructor(
    entries: Entry[],
    private readonly level: number,
    stretch: number,
  ) {
    this.side = regionSide(entries[0].sums.length - 2) / stretch;
    this.cells = entries.map((entry) => toCell(entry, this.side));
    this.dimension = localDimension(this.cells);
  }

  /**
   * The charge of a point in a cell, twice: a sampled point can stand for the others near it, which errs low,
   * or for itself alone, which errs high. The two agree at the levels that record every point.
   */
  charges(own: Cell): [low: number, high: number] {
    const rate = levelRate(this.level);
    const unit = 2 ** -this.level / rate;
    const neighbours: Neighbour[] = [];
    for (const cell of this.cells) {
      if (cell === own || squaredDistance(own.centre, cell.centre) > FARTHEST_NEIGHBOUR ** 2) continue;
      let shared = 1;
      for (let axis = 0; axis < own.centre.length; axis++)
        shared *= 1 - Math.abs(own.centre[axis] - cell.centre[axis]) / this.side;
      neighbours.push({ cell, mass: unit * cell.count * Math.min(MOST_CUT_WEIGHT, 1 / shared), distance: 0, width: 0 });
    }
    const mates =
      unit * (own.count - own.copies) * Math.exp((0.8 * Math.sqrt(2 * own.spread * own.centre.length)) / this.side);
    const home = { cell: own, mass: mates + unit * own.copies, distance: 0, width: 0 };
    neighbours.push(home);
    const low = charge(own, neighbours, this.dimension);
    if (rate === 1) return [low, low];
    home.mass = mates + unit * own.copies * rate;
    return [low, charge(own, neighbours, this.dimension)];
  }
}

/** For a cell known only by its mass: the charge where the cells around it are as full, and where they are empty. */
export function chargeBounds(mass: number, { axes, dimension }: Shape): [least: number, most: number] {
  const spread = (dimension * (regionSide(axes) / 2 ** CELL_BITS) ** 2) / 12;
  const cellRadius = Math.sqrt((spread * (dimension + 2)) / dimension);
  const amid = (((dimension + 1) * cellRadius ** dimension) / mass) ** (1 / (dimension + 1));
  const alone = 1 / mass + Math.sqrt(spread);
  const most = amid < cellRadius ? amid : alone;
  return [Math.min(most, AMID_SHARE * amid), most];
}

/**
 * The radius at which a point is served: by its own Mettu–Plaxton ball, or by the ball about that one's centre of mass.
 * The first alone overcharges a round cluster by up to √2, as it measures from point to point.
 */
function charge(own: Cell, neighbours: Neighbour[], dimension: number): number {
  const radius = radiusAbout(own.centre, own.spread, neighbours, dimension);
  const centre = new Float64Array(own.centre.length);
  let total = 0;
  for (const { cell, mass, distance, width } of neighbours) {
    const inside = mass * shareWithin(radius, distance, width);
    if (inside === 0) continue;
    total += inside;
    for (let axis = 0; axis < centre.length; axis++)
      centre[axis] += (inside / total) * (cell.centre[axis] - centre[axis]);
  }
  const way = Math.sqrt(squaredDistance(own.centre, centre) + own.spread);
  return Math.min(radius, Math.max(way, radiusAbout(centre, 0, neighbours, dimension)));
}

/** Newton's method, which falls straight to the root as the sum is convex. Leaves the distances in `neighbours`. */
function radiusAbout(centre: Float64Array, spread: number, neighbours: Neighbour[], dimension: number): number {
  for (const neighbour of neighbours) {
    // The more directions the points of two cells spread in, the more alike their distances are.
    const blur = spread + neighbour.cell.spread;
    neighbour.distance = Math.sqrt(squaredDistance(centre, neighbour.cell.centre) + (1 - 0.6 / dimension) * blur);
    neighbour.width = Math.min(neighbour.distance, Math.sqrt((3 * blur) / dimension));
  }
  for (let radius = WIDEST_BALL; ;) {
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
