// Lemma 5.1: the 1-median of a fixed cluster. Unlike ../layout/median.ts it never reassigns a point, which would be
// refinement.
import { sumOf } from '../../problem/groups.js';
import { lengthBetween } from '../../problem/metrics.js';
import { rowOf, selectRows } from '../../problem/points.js';
import type { Matrix } from '../../problem/types.js';
import { dot } from '../../problem/vectors.js';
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
    this.total = sumOf(weights);
    this.shares = weights.map((weight) => weight / this.total);
    this.force = new Float64Array(points.dimensions);
    this.centre = selectRows(points, [rows[0]]);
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
    const terms = { anchor: rowOf(points, rows[anchor]), anchorWeight: shares[anchor], force, stiffness };
    const ownWeight = lengths[anchor] > 0 ? shares[anchor] / lengths[anchor] : 0;
    const whole = force.map((value, axis) => value + ownWeight * (terms.anchor[axis] - centre.data[axis]));
    // On the anchor, its weight holds the centre against a force from any side.
    const slope = Math.sqrt(dot(whole, whole)) - (lengths[anchor] > 0 ? 0 : shares[anchor]);
    if (slope <= tolerance / 2 || this.steps++ >= MOST_STEPS) return false;
    stepWithAnchor(centre.data, terms);
    return true;
  }

  private addForce(member: number, weiszfeldWeight: number): void {
    const { force, centre, points } = this;
    const start = this.rows[member] * points.dimensions;
    for (let axis = 0; axis < force.length; axis++)
      force[axis] += weiszfeldWeight * (points.data[start + axis] - centre.data[axis]);
  }
}
