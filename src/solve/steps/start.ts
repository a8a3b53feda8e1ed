// A solve that begins at the caller's facilities.
import { NONE } from '../../backend/backend.js';
import { evaluate } from '../../problem/evaluate.js';
import { allItems } from '../../problem/groups.js';
import { rowOf } from '../../problem/points.js';
import type { Constrained } from '../constraints/constrained.js';
import { adoptLayout } from '../constraints/translate.js';
import { joinFacilities, layOut, selectFacilities } from '../layout/layout.js';
import type { OpenSpace } from '../spaces/open.js';
import type { Layout } from '../spaces/space.js';

/** Gains are shares of the start's cost. */
export const START = {
  /** If a short search gains less than this, the start is kept as it is, and with it its labels. */
  worthMoving: 5e-4,
  /** If it gains more than this, the usual search follows. */
  worthSearching: 1.5e-3,
  /** The share of the progress that the short search stands for. */
  progressShare: 0.2,
};

export interface Start {
  /** Existing facilities first. Under constraints it is a layout of the constrained problem, with each client at its nearest facility. */
  layout: Layout;
  /** By facility: the number that the caller knows it by. */
  numbers: Uint32Array;
  /** By facility: its place in the caller's start, or NONE for an existing one. */
  inputs: Uint32Array;
  /** Whether the caller gave two new facilities at one place. */
  hasSharedPlace: boolean;
}

/** Facilities at one place count as one, unless a capacity then breaks. So a slack capacity changes nothing. */
export async function openStart(open: OpenSpace, constrained?: Constrained): Promise<Start | undefined> {
  const start = await startFrom(open, constrained, false);
  const isOverloaded = start?.hasSharedPlace && constrained && evaluate(constrained, start.layout).overload > 0;
  return isOverloaded ? startFrom(open, constrained, true) : start;
}

/** A facility of the start that is an existing one counts as that, so a solution can be handed back whole. */
async function startFrom(
  open: OpenSpace,
  constrained: Constrained | undefined,
  maySharePlaces: boolean,
): Promise<Start | undefined> {
  const { space } = open;
  const { existing } = space;
  if (!open.start) return undefined;
  const { facilities, repeatsExisting } = open.start;
  const taken = new Set(existing.sites);
  const places = new Set<string>();
  const kept: number[] = [];
  const sites = Array.from(existing.sites);
  const numbers = Array.from(allItems(sites.length));
  let hasSharedPlace = false;
  for (let index = 0, number = sites.length; index < facilities.sites.length; index++) {
    if (repeatsExisting[index]) continue;
    number++;
    const site = facilities.sites[index];
    if (space.siteCount !== undefined && site === NONE) continue;
    const place = site === NONE ? rowOf(facilities.centres, index).join() : String(site);
    hasSharedPlace ||= places.has(place);
    if (places.has(place) && !maySharePlaces) continue;
    const claimed = constrained
      ? constrained.sites.claim(selectFacilities(facilities, [index]), taken).sites.at(0)
      : site;
    if (claimed === undefined) continue;
    places.add(place);
    kept.push(index);
    sites.push(claimed);
    numbers.push(number - 1);
  }
  if (kept.length === 0) return undefined;

  const all = joinFacilities(existing, selectFacilities(facilities, kept));
  const layout = await layOut(space, all, { accuracy: 'exact' }, true);
  const claimed = { ...all, sites: Uint32Array.from(sites) };
  return {
    layout: constrained ? adoptLayout(constrained, layout, claimed) : layout,
    numbers: Uint32Array.from(numbers),
    inputs: Uint32Array.from([...existing.sites.map(() => NONE), ...kept]),
    hasSharedPlace,
  };
}
