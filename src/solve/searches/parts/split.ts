// Splits a layout into parts (Algorithms 1 to 3). The hierarchy is built over the facilities and each client follows
// its own, which is the repair of Algorithm 2 at every level: no client is ever cut from its facility.
import type { Session } from '../../../backend/session.js';
import { extentOf } from '../../../decompose/extent.js';
import { decompose } from '../../../decompose/index.js';
import { allItems, groupsOf, pick, sumOf } from '../../../problem/groups.js';
import type { Layout, View } from '../../spaces/space.js';
import type { Partition } from '../search.js';
import { PARTS } from './parameters.js';

/** The facilities of each part. `kappa` is in units of the price. */
export async function splitLayout(
  { random, run }: Session,
  layout: Layout,
  view: View,
  price: number,
  kappa?: number,
): Promise<Uint32Array[]> {
  const { split } = PARTS;
  const { count, labels, loads } = layout;
  const values = loads.map((load) => price + load);
  const total = sumOf(values);
  const usual = Math.max(
    split.fewestFacilities,
    Math.min(split.mostFacilities, count / split.wantedParts),
    Math.min(split.mostSmallFacilities, (split.fewestClients * count) / labels.length),
  );
  const least = kappa === undefined ? (Math.min(usual, view.facilitiesPerPart) * total) / count : kappa * price;
  const everything = allItems(count);
  if (!view.withBalls || !(total >= 2 * least && least > 0)) return [everything];
  const partition = await view.withBalls(async (balls, distance) => {
    const diameter = extentOf(everything, distance) || 1;
    return decompose({
      balls,
      distance,
      diameter,
      values,
      kappa: least,
      largest: split.largestInKappas * least,
      random,
      run,
    });
  });
  return groupsOf(partition.partOf, partition.count).filter((facilities) => facilities.length > 0);
}

export function partitionOf({ count, labels }: Layout, parts: Uint32Array[], dimensions: number): Partition {
  const partOf = new Uint32Array(count);
  parts.forEach((facilities, part) => facilities.forEach((facility) => (partOf[facility] = part)));
  return { count: parts.length, partOfClient: pick(partOf, labels), dimensions };
}
