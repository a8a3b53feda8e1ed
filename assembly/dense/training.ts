import { List } from '../list';
import { Rows } from '../rows';
import { Codes } from './codes';
import { Panels } from './panels';

/** What the kernels of `CpuTrainer` share. Distances are in the grid's units. The host writes this order. */
@unmanaged
export class Training {
  rows: Codes;
  weights: List<f32>;
  labels: List<i32>;
  distances: List<f32>;
  /** Each row's distance to the next best centre of its list. */
  seconds: List<f32>;
  centres: Rows;
  centreCodes: Codes;
  /** All centres. */
  panels: Panels;
  /** By centre: the force that it takes to move it by one unit from its cluster's median. */
  stiffness: List<f64>;
  /** The first centres, which stay. */
  fixedCount: i32;
  /** A farther row pays this, and does not draw its centre. */
  ceiling: f32;
}
