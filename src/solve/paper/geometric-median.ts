// Lemma 5.1: the 1-median of a fixed cluster. Unlike ../layout/median.ts it never reassigns a point, which would be
// refinement.
import { sumOf } from '../../problem/groups.js';
import { lengthBetween } from '../../problem/metrics.js';
import { rowOf, selectRows } from '../../problem/points.js';
import type { Matrix } from '../../problem/types.js';
import { dot } from '../../problem/vectors.js';
import { stepWithAnchor, weiszfeldTerms } from '../layout/weiszfeld.js';

const MOST_STEPS = 200;

/** Weiszfeld's iteration on weighted rows, a step at a time so that the caller can yield between steps. */
export class GeometricMedian {
  readonly centre: Matrix<Float64Array>;
  /** At `centre`, once `step` has returned false. */
  cost = Infinity;
  private readonly shares: Float64Array;
  private readonly total: number;
  private steps = 0;

  /** `weights` are positive, one for each of `rows`. */
  constructor(
    private readonly points: Matrix,
    private readonly rows: ArrayLike<number>,
    weights: Float64Array,
  ) {
    this.total = sumOf(weights);
    this.shares = weights.map((weight) => weight / this.total);
    this.centre = selectRows(points, [rows[0]]);
    const { data } = this.centre;
    // It starts at the mean. Summing offsets from a member keeps the digits that a large common offset would take.
    const origin = data.slice();
    this.shares.forEach((share, member) =>
      rowOf(points, rows[member]).forEach((value, axis) => (data[axis] += share * (value - origin[axis]))),
    );
  }

  /**
   * Returns false once the cost is within 1 + `tolerance` of the least. The median lies within 2 · cost / total weight
   * of any place, so a slope under `tolerance` / 2 of the total weight proves that, to first order in `tolerance`.
   */
  step(tolerance: number): boolean {
    const { points, rows, shares, centre } = this;
    const lengths = shares.map((_, member) => lengthBetween('l2', points, rows[member], centre, 0));
    this.cost = dot(shares, lengths) * this.total;
    const terms = weiszfeldTerms(points, rows, { weights: shares, lengths }, centre.data);
    const { anchor, anchorWeight, force } = terms;
    const toAnchor = centre.data.map((value, axis) => anchor[axis] - value);
    const gap = Math.sqrt(dot(toAnchor, toAnchor));
    const whole = gap > 0 ? force.map((value, axis) => value + (anchorWeight / gap) * toAnchor[axis]) : force;
    // On the anchor, its weight holds the centre against a force from any side.
    const slope = Math.sqrt(dot(whole, whole)) - (gap > 0 ? 0 : anchorWeight);
    if (slope <= tolerance / 2 || this.steps++ >= MOST_STEPS) return false;
    stepWithAnchor(centre.data, terms);
    return true;
  }
}
