// One part: its clients, its sites if facilities are limited to them, and the facilities as they stand.
import { List, NONE } from '../list';
import { Rows } from '../rows';
import { filled, restart, spend } from './support';

/** The host writes these fields in this order; `PartTask` there explains them. */
@unmanaged
export class Part {
  clients: Rows;
  weights: List<f64>;
  squaredHeights: List<f64>;
  labels: List<i32>;
  distances: List<f64>;
  /** A row for each facility, and spare rows for new ones. */
  positions: Rows;
  isOpen: List<u8>;
  fixedCount: i32;
  sites: Rows;
  facilitySites: List<i32>;
  homes: List<i32>;
  sitePrices: List<f64>;
  table: List<f32>;
  exhaustive: i32;
  arcs: i32;
  /** By facility, and only where the count is the goal: see prospects.ts. */
  gains: List<f64>;
  gainClients: List<i32>;
  losses: List<f64>;
  lossShares: List<f64>;
}

/** The host writes these fields in this order; `RegionTuning` there explains them. */
@unmanaged
export class Tuning {
  regionSize: f64;
  ringSize: f64;
  focusSize: f64;
  trials: f64;
  coverage: f64;
  dearness: f64;
  fewDimensions: f64;
  sureTrials: f64;
  mostSteps: f64;
  patience: f64;
  tolerance: f64;
  farthest: f64;
  overshoot: f64;
  aimedTries: f64;
  blindTries: f64;
  shiftTries: f64;
  lossShare: f64;
}

export let part!: Part;
export let tuning!: Tuning;
export let price: f64 = 0;
/** The most that a unit of weight pays. */
export let ceiling: f64 = 0;
export let sphere: f64 = 0;
export let dimensions = 0;
export let hasSites = false;
export let hasTable = false;

/** Linked lists: the clients of each facility, and the sites that are at home with each client. */
export let firstClient!: List<i32>;
export let nextClient!: List<i32>;
export let firstSite!: List<i32>;
export let nextSite!: List<i32>;

export function setPart(
  task: Part,
  parameters: Tuning,
  seed: u32,
  facilityPrice: f64,
  mostPaid: f64,
  sphereRadius: f64,
): void {
  part = task;
  tuning = parameters;
  price = facilityPrice;
  ceiling = mostPaid;
  sphere = sphereRadius;
  dimensions = part.clients.dimensions;
  hasSites = part.facilitySites.given;
  hasTable = part.table.given;
  restart(seed);

  firstClient = filled<i32>(part.positions.count, NONE);
  nextClient = filled<i32>(part.clients.count, NONE);

  firstSite = filled<i32>(part.clients.count, NONE);
  nextSite = filled<i32>(part.sites.count, NONE);
  for (let site = 0; site < part.sites.count; site++) {
    const home = part.homes[site];
    if (home === NONE) continue;
    nextSite[site] = firstSite[home];
    firstSite[home] = site;
  }
}

/** Lists each facility's clients anew, from the labels. */
export function relink(): void {
  for (let facility = 0; facility < part.positions.count; facility++) firstClient[facility] = NONE;
  for (let client = part.clients.count - 1; client >= 0; client--) link(client, part.labels[client]);
  spend(4 * part.clients.count);
}

export function link(client: i32, facility: i32): void {
  part.labels[client] = facility;
  nextClient[client] = firstClient[facility];
  firstClient[facility] = client;
}

export function priceOf(site: i32): f64 {
  return part.sitePrices.given ? part.sitePrices[site] : price;
}

export function tableRow(site: i32): List<f32> {
  return part.table.from(site * part.clients.count);
}

/** Within the projected space: the client's height above it is left out. */
export function distanceTo(client: i32, facility: i32): f64 {
  return hasTable
    ? tableRow(part.facilitySites[facility])[client]
    : part.clients.distance(client, part.positions.row(facility));
}
