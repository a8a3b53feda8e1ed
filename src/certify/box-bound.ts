// An upper bound on the load anywhere in a box of three-dimensional space.
// Its error shrinks with the square of the box's size.
import type { Geometry } from '../problem/metrics.js';

/** Squares of shorter lengths lose digits to underflow. */
const SHORTEST = 1e-140;
/**
 * Half chords, in radii: below the first a cubic stands for the arc; above the second the arc is too steep to follow.
 */
const SHORT_ARC = 0.02;
const LONGEST_ARC = 0.9999;

/** The low corner, then the high one. */
export type Box = [number, number, number, number, number, number];

/**
 * Cost is convex in the facility's place, so it lies above its tangent plane at the box's centre. A client's load is
 * then at most max(0, linear), which lies below its secant over the box. The secants sum to one linear function.
 */
export class BoxBound {
  /** Lists of clients, one after another: each box's list follows that of the box around it. */
  lists: Uint32Array;
  /** Where the last box's list ends. */
  end = 0;
  /** About the load at the last box's centre. */
  centreLoad = 0;
  /** For each client in the last box's list, at least its radius less its cost anywhere in the box. */
  private readonly slacks: Float64Array;

  constructor(
    private readonly coordinates: Float64Array,
    private readonly weights: Float64Array,
    private readonly geometry: Geometry,
  ) {
    this.lists = new Uint32Array(4 * weights.length);
    for (let client = 0; client < weights.length; client++) this.lists[client] = client;
    this.slacks = new Float64Array(weights.length);
  }

  /**
   * Bounds the load from the clients listed from `from` up to `to`, and lists those that may reach the box from `to`
   * on.
   */
  evaluate(box: Box, from: number, to: number, radii: Float64Array): number {
    if (2 * to - from > this.lists.length) {
      const shorter = this.lists;
      (this.lists = new Uint32Array(2 * to)).set(shorter.subarray(0, to));
    }
    const { coordinates, weights, lists, slacks } = this;
    const { sphere, arcs } = this.geometry;
    const manhattan = this.geometry.norm === 'l1';
    const cx = (box[0] + box[3]) / 2,
      hx = Math.max(cx - box[0], box[3] - cx);
    const cy = (box[1] + box[4]) / 2,
      hy = Math.max(cy - box[1], box[4] - cy);
    const cz = (box[2] + box[5]) / 2,
      hz = Math.max(cz - box[2], box[5] - cz);
    const diagonal = Math.max(SHORTEST, Math.sqrt(hx * hx + hy * hy + hz * hz));
    let height = 0,
      centreLoad = 0,
      gx = 0,
      gy = 0,
      gz = 0,
      count = 0;
    for (let i = from; i < to; i++) {
      const client = lists[i];
      let x = cx - coordinates[3 * client],
        y = cy - coordinates[3 * client + 1],
        z = cz - coordinates[3 * client + 2];
      // The tangent plane has `cost` at the centre and the gradient slope · (x, y, z).
      // For a client in the box, the plane 0 is better.
      let cost = 0,
        slope = 0,
        length: number;
      if (manhattan) {
        length = Math.abs(x) + Math.abs(y) + Math.abs(z);
        const sx = Number(x > hx) - Number(x < -hx),
          sy = Number(y > hy) - Number(y < -hy),
          sz = Number(z > hz) - Number(z < -hz);
        cost = sx * x + sy * y + sz * z;
        slope = 1;
        x = sx;
        y = sy;
        z = sz;
      } else {
        length = Math.sqrt(x * x + y * y + z * z);
        if (length > diagonal) {
          cost = length;
          slope = 1 / length;
          if (arcs) {
            const half = Math.min(LONGEST_ARC, length / (2 * sphere));
            const rise = half < SHORT_ARC ? 1 + (half * half) / 2 : 1 / Math.sqrt(1 - half * half);
            cost =
              half < SHORT_ARC
                ? length * (1 + (half * half) / 6)
                : 2 * sphere * (Math.asin(half) - rise * half) + rise * length;
            slope *= rise;
            length = cost;
          }
        }
      }
      const swing = slope * (Math.abs(x) * hx + Math.abs(y) * hy + Math.abs(z) * hz);
      const slack = radii[client] - cost;
      if (slack + swing <= 0) continue;
      const weight = weights[client];
      const share = slack >= swing ? weight : (weight * (slack + swing)) / (2 * swing);
      height += share * Math.max(slack, swing);
      centreLoad += weight * Math.max(0, radii[client] - length);
      gx -= share * (slope * x);
      gy -= share * (slope * y);
      gz -= share * (slope * z);
      slacks[count] = slack + swing;
      lists[to + count++] = client;
    }
    this.end = to + count;
    this.centreLoad = centreLoad;
    const climb = Math.abs(gx) * hx + Math.abs(gy) * hy + Math.abs(gz) * hz;
    const squared = cx * cx + cy * cy + cz * cz;
    if (sphere === 0 || diagonal > sphere / 2 || squared < (sphere * sphere) / 4) return height + climb;

    // On the sphere, a step s from the centre c has 2 c·s = R² − |c|² − |s|², which pins the gradient's radial part.
    const radial = (gx * cx + gy * cy + gz * cz) / squared;
    const offSphere = (radial * (sphere * sphere - squared)) / 2;
    const along = Math.abs(gx - radial * cx) * hx + Math.abs(gy - radial * cy) * hy + Math.abs(gz - radial * cz) * hz;
    this.centreLoad += offSphere;
    return height + Math.min(climb, along + offSphere + (Math.max(0, -radial) * diagonal * diagonal) / 2);
  }

  /**
   * Lowers the radii of the last box's list, which starts at `start`, so that the load falls by at least `share` all
   * over the box.
   */
  lower(start: number, share: number, radii: Float64Array): void {
    for (let i = start; i < this.end; i++)
      radii[this.lists[i]] = Math.max(0, radii[this.lists[i]] - share * this.slacks[i - start]);
  }
}
