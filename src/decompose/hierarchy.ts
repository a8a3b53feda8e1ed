// Algorithm 1: Talwar's random hierarchical decomposition, with only the levels that can hold a part.
import { type Balls, NONE } from '../backend/backend.js';
import type { Random } from '../problem/random.js';
import type { Run } from '../problem/run.js';
import { allItems, groupsOf } from '../problem/groups.js';
import { type Distance, extentOf } from './extent.js';
import { refineNet } from './nets.js';

/** Only heavy items that nearly coincide, at dozens of different scales, get this deep. They then stay together. */
const MOST_LEVELS = 48;
/** Up to this many items, even a net that holds them all is cheap. */
const FEW_ITEMS = 1024;
const PROBES = 256;
/** A level shatters its clusters when a ball holds less than this share of one. */
const SHATTERED_SHARE = 1 / 64;

export interface Level {
  /** No cluster is wider than this: the paper's 2^i·γ. */
  diameter: number;
  net: Uint32Array;
  /** NONE for an item whose cluster is not split at this level. */
  clusterOf: Uint32Array;
  count: number;
}

export interface HierarchyRequest {
  balls: Balls;
  /** Each item's share of the cost of some solution, in the unit of `kappa`. */
  values: Float64Array;
  kappa: number;
  /** A positive upper bound on all distances. */
  diameter: number;
  distance: Distance;
  random: Random;
  run: Run;
}

interface Cluster {
  members: Uint32Array;
  extent: number;
}

/**
 * The levels below the root, coarsest first. With `stopIfShattered` they end before a level whose net would hold
 * most items, as happens in high dimensions: it would take quadratic time and give clusters too small to be parts.
 */
export async function buildHierarchy(request: HierarchyRequest, stopIfShattered = false): Promise<Level[]> {
  const { balls, values, kappa, distance, random, run } = request;
  const rho = (1 + random.uniform()) / 2;
  const order = random.permutation(values.length);
  const worthSplitting = (groups: Uint32Array[]): Cluster[] =>
    groups
      .filter((members) => valueBesideHeaviest(values, members) >= kappa)
      .map((members) => ({ members, extent: extentOf(members, distance) }))
      .filter(({ extent }) => extent > 0);

  const levels: Level[] = [];
  let open = worthSplitting([allItems(values.length)]);
  let { diameter } = request;
  let net: Uint32Array = new Uint32Array(0);
  while (open.length > 0 && levels.length < MOST_LEVELS) {
    await run.checkpoint();
    const widest = open.reduce((most, { extent }) => Math.max(most, extent), 0);
    do diameter /= 2;
    while (diameter >= widest);
    const parents = open.filter(({ extent }) => extent > diameter).map(({ members }) => members);
    const items = concatenate(parents);
    const radius = (rho * diameter) / 2;
    if (
      stopIfShattered &&
      items.length > FEW_ITEMS &&
      shareWithin(radius, parents, items.length, request) < SHATTERED_SHARE
    )
      break;

    net = await refineNet(balls, net, items, diameter / 4);
    const centreOf = await balls.cover(items, inOrder(net, order), radius);
    const level = { diameter, net, ...splitByCentre(parents, centreOf, values.length) };
    levels.push(level);
    open = open
      .filter(({ extent }) => extent <= diameter)
      .concat(worthSplitting(groupsOf(level.clusterOf, level.count)));
  }
  return levels;
}

/** Where this is under κ, no split gives two parts: at best it would peel the rest off one heavy item. */
function valueBesideHeaviest(values: Float64Array, members: Uint32Array): number {
  let rest = 0;
  let heaviest = 0;
  for (let i = 0; i < members.length; i++) {
    rest += Math.min(heaviest, values[members[i]]);
    heaviest = Math.max(heaviest, values[members[i]]);
  }
  return rest;
}

function concatenate(groups: Uint32Array[]): Uint32Array {
  const items = new Uint32Array(groups.reduce((sum, group) => sum + group.length, 0));
  let start = 0;
  for (const group of groups) {
    items.set(group, start);
    start += group.length;
  }
  return items;
}

function inOrder(net: Uint32Array, order: Uint32Array): Uint32Array {
  const inNet = new Uint8Array(order.length);
  for (const item of net) inNet[item] = 1;
  const ordered = new Uint32Array(net.length);
  for (let i = 0, count = 0; i < order.length; i++) if (inNet[order[i]]) ordered[count++] = order[i];
  return ordered;
}

/** Of random pairs within a group, the share that lie within `radius`. */
function shareWithin(
  radius: number,
  groups: Uint32Array[],
  total: number,
  { distance, random }: HierarchyRequest,
): number {
  let near = 0;
  let due = 0;
  for (const members of groups) {
    const anyMember = (): number => members[random.below(members.length)];
    for (due += (PROBES * members.length) / total; due >= 1; due--)
      if (distance(anyMember(), anyMember()) <= radius) near++;
  }
  return near / PROBES;
}

/** `centreOf` lists the parents' members one parent after another. */
function splitByCentre(
  parents: Uint32Array[],
  centreOf: Uint32Array,
  itemCount: number,
): Pick<Level, 'clusterOf' | 'count'> {
  const clusterOf = new Uint32Array(itemCount).fill(NONE);
  let count = 0;
  let position = 0;
  for (const members of parents) {
    const childAt = new Map<number, number>();
    for (let i = 0; i < members.length; i++) {
      const centre = centreOf[position++];
      let child = childAt.get(centre);
      if (child === undefined) childAt.set(centre, (child = count++));
      clusterOf[members[i]] = child;
    }
  }
  return { clusterOf, count };
}
