// The best place for a free facility with given clients, all of whom must stay within reach.
import type { Centres, Cloud } from '../../../backend/backend.js';
import { costOf, lengthBetween } from '../../../problem/metrics.js';
import { rowOf } from '../../../problem/points.js';
import { axisMedians, putOnSphere } from '../../layout/median.js';
import { stepWithAnchor, weiszfeldTerms } from '../../layout/weiszfeld.js';

/** A facility is drawn this much nearer than it must be, so that rounding cannot put a client out of reach. */
const MARGIN = 1e-9;
const PROJECTIONS = 12;
const HALVINGS = 10;
const STEPS_TO_ENCLOSE = 200;

/** A place, with what its clients pay there. */
export interface Spot {
  centre: Float64Array;
  distances: Float64Array;
  cost: number;
  farthest: number;
  /** The distance of the farthest client. */
  radius: number;
}

export class Cluster {
  constructor(
    private readonly cloud: Cloud,
    private readonly rows: Uint32Array,
    private readonly weights: Float64Array,
    private readonly reach: number,
  ) {}

  /** `distances` are measured unless they are given. */
  spotAt(centre: Float64Array, distances = this.measure(centre)): Spot {
    let cost = 0;
    let farthest = 0;
    for (let i = 0; i < distances.length; i++) {
      cost += this.weights[i] * distances[i];
      if (distances[i] > distances[farthest]) farthest = i;
    }
    return { centre, distances, cost, farthest, radius: distances[farthest] };
  }

  /** A better spot, or the same. Where a client is out of reach, better means a smaller radius. */
  improve(spot: Spot): Spot {
    if (spot.radius > this.reach) return this.enclose(spot);
    let next = this.spotAt(this.stepToMedian(spot));
    for (let step = 0; step < PROJECTIONS && next.radius > this.reach; step++)
      next = this.towardsFarthest(next, 1 - (this.reach * (1 - MARGIN * 2 ** step)) / next.radius);
    if (next.radius > this.reach) next = this.lastInReach(spot, next);
    return next.cost < spot.cost ? next : spot;
  }

  /** Seeks a spot that has all clients within reach, and gives the nearest to that which it finds. */
  enclose(start: Spot): Spot {
    const outer = this.spotAt(this.pointOf(start.farthest));
    const middle = this.towardsFarthest(outer, 0.5);
    let best = middle.radius < start.radius ? middle : start;
    // No ball is smaller than that of the two outer clients.
    if (outer.radius > 2 * this.reach) return this.shrink(best, STEPS_TO_ENCLOSE / 10);
    for (let step = 0, spot = best; step < STEPS_TO_ENCLOSE / 4 && best.radius > this.reach; step++) {
      spot = this.towardsFarthest(spot, Math.min(0.5, 1.8 * (1 - (this.reach * (1 - MARGIN)) / spot.radius)));
      if (spot.radius < best.radius) best = spot;
    }
    return this.shrink(best, STEPS_TO_ENCLOSE);
  }

  /** Bădoiu and Clarkson's steps towards the centre of the smallest ball. */
  private shrink(start: Spot, steps: number): Spot {
    let best = start;
    for (let step = 0, spot = start; step < steps && best.radius > this.reach; step++) {
      spot = this.towardsFarthest(spot, 1 / (8 + 2 * step));
      if (spot.radius < best.radius) best = spot;
    }
    return best;
  }

  private towardsFarthest(spot: Spot, share: number): Spot {
    return this.between(spot.centre, this.pointOf(spot.farthest), share);
  }

  private lastInReach(inside: Spot, outside: Spot): Spot {
    for (let step = 0; step < HALVINGS; step++) {
      const middle = this.between(inside.centre, outside.centre, 0.5);
      if (middle.radius <= this.reach * (1 - MARGIN)) inside = middle;
      else outside = middle;
    }
    return inside;
  }

  between(from: Float64Array, to: Float64Array, share: number): Spot {
    const centre = from.map((value, axis) => value + share * (to[axis] - value));
    return this.spotAt(this.onSurface(centre, from));
  }

  pointOf(member: number): Float64Array {
    return Float64Array.from(rowOf(this.cloud.points, this.rows[member]));
  }

  private onSurface(centre: Float64Array, fallback: Float64Array): Float64Array {
    const { sphere } = this.cloud.geometry;
    if (sphere > 0) putOnSphere(centre, sphere, fallback);
    return centre;
  }

  private measure(centre: Float64Array): Float64Array {
    const { points, geometry } = this.cloud;
    const place: Centres = { data: centre, dimensions: centre.length };
    const distances = new Float64Array(this.rows.length);
    for (let i = 0; i < distances.length; i++)
      distances[i] = costOf(geometry, lengthBetween(geometry.norm, points, this.rows[i], place, 0));
    return distances;
  }

  private stepToMedian({ centre, distances }: Spot): Float64Array {
    const { points, geometry } = this.cloud;
    const { arcs, sphere } = geometry;
    if (geometry.norm === 'l1') return axisMedians(points, this.rows, this.weights);
    // An arc's slope follows its sine, which is kept off 0 between antipodes.
    const lengths = arcs ? distances.map((arc) => sphere * Math.sin(Math.min(3.1, arc / sphere))) : distances;
    const terms = weiszfeldTerms(points, this.rows, { weights: this.weights, lengths }, centre);
    const next = centre.slice();
    return stepWithAnchor(next, terms) ? this.onSurface(next, centre) : next;
  }
}
