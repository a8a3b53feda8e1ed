// Checks the options that limit who may be served from where.
import { badOption, UflError } from './errors.js';
import { amountsOf, isList } from './pose.js';
import type { SolveOptions } from './types.js';

/** Larger amounts could overflow a sum. */
const LARGEST_DEMAND = 1e140;

export const LIMIT_NAMES = ['capacity', 'existingCapacity', 'demands', 'maxDistance', 'penalty'] as const;

export type LimitOptions = Pick<SolveOptions, (typeof LIMIT_NAMES)[number]>;

/** In the caller's order. Infinity stands for a limit that was not given. */
export interface Limits {
  /** Of a new facility: one for all, or one for each site. */
  capacity: number | Float64Array;
  existingCapacities: Float64Array;
  /** Absent when each client's demand is its weight. */
  demands?: Float64Array;
  maxDistance: number;
  penalty: number;
}

/** What the lists among the options must match. */
export interface Shape {
  clients: number;
  /** Absent when facilities may stand anywhere. */
  sites?: number;
  /** The sites of the existing facilities, or their number where they are given by coordinates. */
  existing: Uint32Array | number;
}

/** Gives nothing for a problem in which every client goes to its nearest facility. */
export function poseLimits(options: LimitOptions, shape: Shape): Limits | undefined {
  const { maxDistance = Infinity, penalty = Infinity } = options;
  const capacity = capacityOf(options, shape);
  const existingCapacities = existingCapacitiesOf(options, shape, capacity);
  const limits = { capacity, existingCapacities, demands: demandsOf(options, shape), maxDistance, penalty };
  return hasCapacities(limits) || Math.min(maxDistance, penalty) < Infinity ? limits : undefined;
}

export function hasCapacities({ capacity, existingCapacities }: Limits): boolean {
  return (typeof capacity === 'number' ? [capacity] : capacity).some(isFinite) || existingCapacities.some(isFinite);
}

export function demandsOf({ demands }: LimitOptions, { clients }: Pick<Shape, 'clients'>): Float64Array | undefined {
  if (demands === undefined) return undefined;
  if (!isList(demands)) throw badOption('demands', 'a list with a number for each of the clients', demands);
  return amountsOf(demands, 'demands', clients, 'clients', LARGEST_DEMAND);
}

function capacityOf({ capacity = Infinity }: LimitOptions, { sites }: Shape): number | Float64Array {
  if (!isList(capacity)) {
    if (typeof capacity === 'number' && capacity > 0) return capacity;
    throw badOption('capacity', 'a positive number, or a list with one for each site', capacity);
  }
  if (sites !== undefined) return amountsOf(capacity, 'capacity', sites, 'sites', Infinity);
  throw new UflError(
    'invalid-option',
    'capacity can be a list only together with sites, as it then holds a capacity for each site.',
  );
}

function existingCapacitiesOf(
  { existingCapacity: given }: LimitOptions,
  { existing }: Shape,
  capacity: number | Float64Array,
): Float64Array {
  const refuse = (reason: string): UflError => new UflError('invalid-option', `existingCapacity ${reason}.`);
  if (typeof existing !== 'number') {
    if (given !== undefined) throw refuse('has no meaning where existing facilities are sites: capacity covers them');
    return Float64Array.from(existing, (site) => (typeof capacity === 'number' ? capacity : capacity[site]));
  }
  if (given === undefined) {
    if (typeof capacity === 'number') return new Float64Array(existing).fill(capacity);
    if (existing === 0) return new Float64Array(0);
    throw refuse('is needed, as capacity is a list by site and says nothing of the existing facilities');
  }
  if (isList(given)) return amountsOf(given, 'existingCapacity', existing, 'existing facilities', Infinity);
  if (existing === 0) throw refuse('has no meaning without existing');
  if (typeof given === 'number' && given >= 0) return new Float64Array(existing).fill(given);
  throw badOption('existingCapacity', 'a number, at least 0, or a list with one for each existing facility', given);
}
