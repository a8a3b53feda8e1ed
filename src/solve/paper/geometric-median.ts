// Lemma 5.1: the 1-median of a fixed cluster. Unlike ../layout/median.ts it never reassigns a point, which would be
// refinement.
import { sumOf } from '../../problem/groups.js';
import { lengthBetween } from '../../problem/metrics.js';
import type { Matrix } from '../../problem/types.js';
import { rowOf } from '../../problem/points.js';
import { stepWithAnchor } from '../layout/weiszfeld.js';

const MOST_STEPS = 200;

/** Weiszfeld's iteration on weighted rows, a step at a time so that the caller can yield between steps. */
export class GeometricMedian {
  readonly centre: Matrix<Float64Array>;
  /** At `centre`, once `step` has returned false. */
  cost = Infinity;
  private readonly shares: Float64Array;
  private readonly total: number;
  private readonly force: Float64Array;
  private steps = 0;

  /** `weights` are positive, one for each of `rows`. */
  constructor(
    private readonly points: Matrix,
    private readonly rows: ArrayLike<number>,
    weights: Float64Array,
  ) {
    const { data, dimensions } = points;
    this.total = sumOf(weights);
    this.shares = weights.map((weight) => weight / this.total);
    this.force = new Float64Array(dimensions);
    this.centre = {
      data: Float64Array.from(data.subarray(rows[0] * dimensions, (rows[0] + 1) * dimensions)),
      dimensions,
    };
    this.shares.forEach((share, member) => this.addForce(member, share));
    this.force.forEach((offset, axis) => (this.centre.data[axis] += offset));
  }

  /**
   * Returns false once the cost is within 1 + `tolerance` of the least. The median lies within 2 · cost / total weight
   * of any place, so a slope under `tolerance` / 2 of the total weight proves that, to first order in `tolerance`.
   */
  step(tolerance: number): boolean {
    const { points, rows, shares, centre, force } = this;
    const lengths = shares.map((_, member) => lengthBetween('l2', points, rows[member], centre, 0));
    // The anchor is treated exactly, so that a median on a point is reached and not only approached.
    let anchor = 0;
    let cost = 0;
    for (let member = 0; member < shares.length; member++) {
      cost += shares[member] * lengths[member];
      if (shares[member] * lengths[anchor] > shares[anchor] * lengths[member]) anchor = member;
    }
    this.cost = cost * this.total;

    let stiffness = 0;
    force.fill(0);
    for (let member = 0; member < shares.length; member++) {
      if (member === anchor || lengths[member] === 0) continue;
      stiffness += shares[member] / lengths[member];
      this.addForce(member, shares[member] / lengths[member]);
    }
    const start = rows[anchor] * points.dimensions;
    const forceWith = (weiszfeldWeight: number): number =>
      Math.sqrt(
        force.reduce(
          (sum, value, axis) => sum + (value + weiszfeldWeight * (points.data[start + axis] - centre.data[axis])) ** 2,
          0,
        ),
      );
    const slope = lengths[anchor] > 0 ? forceWith(shares[anchor] / lengths[anchor]) : forceWith(0) - shares[anchor];
    if (slope <= tolerance / 2 || this.steps++ >= MOST_STEPS) return false;

    stepWithAnchor(centre.data, {
      anchor: rowOf(points, rows[anchor]),
      anchorWeight: shares[anchor],
      force,
      stiffness,
    });
    return true;
  }

  private addForce(member: number, weiszfeldWeight: number): void {
    const { force, centre, points } = this;
    const start = this.rows[member] * points.dimensions;
    for (let axis = 0; axis < force.length; axis++)
      force[axis] += weiszfeldWeight * (points.data[start + axis] - centre.data[axis]);
  }
}
