// What each effort spends. Budgets count operations, not seconds, so that a seed gives one result on every machine.
import type { Effort } from '../problem/types.js';

export interface Budget {
  rounds: number;
  /** More rounds are added while one gains more than this share of the cost. */
  stillGaining: number;
  /** In units of the default effort's. */
  work: number;
  /** The loss that a trial may bring at first, as a share of a facility's worth. */
  heat: number;
  widestMap: number;
  clientsPerFacility: number;
  /** Median steps at the end, for a large input. */
  medianSteps: number;
}

export const BUDGETS: Record<Effort, Budget> = {
  fast: { rounds: 2, stillGaining: 0.02, work: 0.15, heat: 0, widestMap: 32, clientsPerFacility: 64, medianSteps: 1 },
  default: {
    rounds: 6,
    stillGaining: 0.003,
    work: 1,
    heat: 0.01,
    widestMap: 64,
    clientsPerFacility: 192,
    medianSteps: 3,
  },
  best: {
    rounds: 40,
    stillGaining: 0.001,
    work: 16,
    heat: 0.02,
    widestMap: 128,
    clientsPerFacility: 1024,
    medianSteps: 16,
  },
};

const WORK_PER_CLIENT = 35_000;
/** Each client gets less in inputs below the first size, which should feel instant, and beyond the second. */
const SMALL = 3000;
const KNEE = 30_000;
/** This many clients are quick to search even at the full rate. */
const TINY = 550;
/** With fewer facilities than the search takes at a time, there is less to try. */
const REGION_SIZE = 12;
const LEAST_WORK = 8e6;
/** Tables need not be geometric, so their local optima lie further apart. */
const LEAST_WORK_ON_TABLES = 1.5e7;

/** The search's budget for one round. */
export function workFor(budget: Budget, clients: number, dimensions: number, facilities: number): number {
  const dimensionFactor = 1 + (Math.min(1, clients / KNEE) * Math.min(dimensions, 128)) / 64;
  const size = clients * Math.min(1, clients / SMALL);
  const generous =
    WORK_PER_CLIENT *
    Math.min(size, Math.sqrt(KNEE * size)) *
    dimensionFactor *
    Math.min(1, (facilities + 1) / REGION_SIZE);
  const everyRegionOnce = Math.max(Math.min(clients, TINY), Math.sqrt(clients * size)) * (500 + 30 * dimensions);
  return Math.max(
    everyRegionOnce,
    (budget.work * Math.max(dimensions === 0 ? LEAST_WORK_ON_TABLES : LEAST_WORK, generous)) / budget.rounds,
  );
}

/** Small inputs afford enough steps to converge. */
export function medianStepsFor(budget: Budget, clients: number, dimensions: number): number {
  return Math.max(budget.medianSteps, Math.min(200, Math.floor((budget.work * 1e5) / (clients * (16 + dimensions)))));
}
