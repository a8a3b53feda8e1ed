// The linear relaxation over a working set of sites, by the primal-dual hybrid gradient method with diagonal step
// sizes.
import type { Column } from './column.js';
import type { Pace } from './pace.js';

const CLIENTS_PER_STEP = 4096;
/** The product of the two kinds of step. Convergence is proven up to 1, and lost in practice near 3. */
const BOLDNESS = 1.25;
/** How much a closed site counts as a rival, and how much a client counts that is still well short of a site. */
const CLOSED_RIVAL = 0.3;
const FAR_CLIENT = 0.05;

export interface WorkingSite {
  readonly site: number;
  column: Column;
  /** The fraction to which it is open. */
  open: number;
  /** Rounds since it was last open at all. */
  idle: number;
}

export interface Dual {
  readonly weights: Float64Array;
  readonly radii: Float64Array;
  /** No radius may exceed it, as the columns end there. */
  reach: Float64Array;
  /** The price of a facility. With `quota` it is the multiplier of that constraint, and moves. */
  level: number;
  readonly prices?: Float64Array;
  /** How many facilities may open. */
  readonly quota?: number;
  /** A radius's step, as a share of the radius. */
  readonly stride: number;
}

/** Each client's working sites, nearest first. */
interface Rows {
  starts: Uint32Array;
  sites: Uint32Array;
  costs: Float64Array;
}

/** Moves the radii, the level and the open fractions towards the optimum. */
export async function iterate(dual: Dual, working: WorkingSite[], iterations: number, pace: Pace): Promise<void> {
  const { radii, prices, quota } = dual;
  const rows = await transpose(working, radii.length, pace);
  const steps = radii.map((radius, client) => dual.stride * Math.max(radius, dual.reach[client] / 4));
  const siteSteps = siteStepsFor(rows, working, dual, steps);
  const open = Float64Array.from(working, (site) => site.open);
  let loads = new Float64Array(working.length);
  let before = new Float64Array(working.length);
  const meanRadii = new Float64Array(radii.length);
  const meanOpen = new Float64Array(working.length);
  let meanLevel = 0;
  const averaged = Math.ceil(iterations / 2);

  for (let left = iterations; left > 0; left--) {
    [loads, before] = [before.fill(0), loads];
    for (let first = 0; first < radii.length; first += CLIENTS_PER_STEP) {
      const end = Math.min(radii.length, first + CLIENTS_PER_STEP);
      if (pace.due(moveRadii(rows, dual, first, end, steps, open, loads))) await pace.pause();
    }
    if (left === iterations) before.set(loads);
    for (let i = 0; i < open.length; i++) open[i] += siteSteps[i] * (2 * loads[i] - before[i]);
    if (quota !== undefined) dual.level = levelFor(quota, open, siteSteps);
    for (let i = 0; i < open.length; i++)
      open[i] = Math.max(0, open[i] - siteSteps[i] * (prices ? prices[working[i].site] : dual.level));
    if (left > averaged) continue;
    for (let client = 0; client < radii.length; client++) meanRadii[client] += radii[client];
    for (let i = 0; i < open.length; i++) meanOpen[i] += open[i];
    meanLevel += dual.level;
  }
  // The iterates circle the optimum, so their mean is nearer to it.
  for (let client = 0; client < radii.length; client++)
    radii[client] = Math.min(dual.reach[client], meanRadii[client] / averaged);
  if (quota !== undefined) dual.level = meanLevel / averaged;
  working.forEach((site, i) => {
    site.open = meanOpen[i] / averaged;
    site.idle = site.open > 0 ? 0 : site.idle + 1;
  });
}

/**
 * A proximal step: a radius grows while the sites within it are less than 1 open in all, and shrinks while they are
 * more.
 */
function moveRadii(
  rows: Rows,
  dual: Dual,
  first: number,
  end: number,
  steps: Float64Array,
  open: Float64Array,
  loads: Float64Array,
): number {
  const { starts, sites, costs } = rows;
  const { radii, reach, weights } = dual;
  let work = 0;
  for (let client = first; client < end; client++) {
    const step = steps[client];
    const start = starts[client];
    const last = starts[client + 1];
    let radius = radii[client] + step;
    let inside = start;
    for (; inside < last && costs[inside] < radius; inside++) radius -= step * open[sites[inside]];
    if (inside > start) radius = Math.max(radius, costs[inside - 1]);
    radii[client] = radius = Math.min(radius, reach[client]);
    const weight = weights[client];
    for (let i = start; i < inside; i++) loads[sites[i]] += weight * (radius - costs[i]);
    work += 3 + inside - start;
  }
  return work;
}

/**
 * Steps small enough for the method to converge: a site's shrinks with its clients' steps and with the sites that share
 * them.
 */
function siteStepsFor(
  { starts, sites, costs }: Rows,
  working: WorkingSite[],
  { radii, weights }: Dual,
  steps: Float64Array,
): Float64Array {
  const stiffness = new Float64Array(working.length);
  for (let client = 0; client < radii.length; client++) {
    const near = radii[client] + steps[client] / 2;
    let end = starts[client];
    let rivals = 0;
    for (; end < starts[client + 1] && costs[end] <= near; end++)
      rivals += working[sites[end]].idle > 0 ? CLOSED_RIVAL : 1;
    const response = weights[client] * steps[client];
    for (let i = starts[client]; i < starts[client + 1]; i++)
      stiffness[sites[i]] += response * (i < end ? Math.max(1, rivals) : FAR_CLIENT);
  }
  return stiffness.map((sum) => (sum > 0 ? BOLDNESS / sum : 0));
}

/** The least level, from 0 up, at which the sum of max(0, wanted − step · level) is at most `quota`. */
function levelFor(quota: number, wanted: Float64Array, steps: Float64Array): number {
  for (let level = 0; ;) {
    let total = 0;
    let slope = 0;
    for (let i = 0; i < wanted.length; i++) {
      if (wanted[i] <= steps[i] * level) continue;
      total += wanted[i] - steps[i] * level;
      slope += steps[i];
    }
    const next = level + (total - quota) / slope;
    if (!(next > level * (1 + 1e-9) && next < Infinity)) return level;
    level = next;
  }
}

async function transpose(working: WorkingSite[], count: number, pace: Pace): Promise<Rows> {
  const starts = new Uint32Array(count + 1);
  for (const { column } of working) {
    const { clients } = column;
    for (let i = 0; i < clients.length; i++) starts[clients[i] + 1]++;
  }
  for (let client = 0; client < count; client++) starts[client + 1] += starts[client];
  const rows = { starts, sites: new Uint32Array(starts[count]), costs: new Float64Array(starts[count]) };
  const ends = starts.slice();
  for (let site = 0; site < working.length; site++) {
    if (pace.due(insertColumn(rows, ends, site, working[site].column))) await pace.pause();
  }
  return rows;
}

function insertColumn({ starts, sites, costs }: Rows, ends: Uint32Array, site: number, column: Column): number {
  let work = 0;
  for (let i = 0; i < column.clients.length; i++) {
    const client = column.clients[i];
    const cost = column.costs[i];
    let place = ends[client]++;
    for (; place > starts[client] && costs[place - 1] > cost; place--, work++) {
      costs[place] = costs[place - 1];
      sites[place] = sites[place - 1];
    }
    costs[place] = cost;
    sites[place] = site;
  }
  return work / 2 + 3 * column.clients.length;
}
