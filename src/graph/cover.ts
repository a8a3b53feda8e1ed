// Few sites that every client can reach, for graphs with separate components or one-way edges.
import type { GraphProblem } from '../problem/problem.js';
import { rowCountOf, type SparseRows } from '../problem/sparse.js';

export interface Cover {
  /** With the existing facilities, they reach every client that any site does. */
  sites: Uint32Array;
  /** No fewer new facilities can do so. */
  fewest: number;
}

export function coverOf({ inward, clientNodes, siteNodes, existing }: GraphProblem): Cover {
  const nodeCount = rowCountOf(inward);
  const flood = flooder(inward);
  const waiting = new Uint8Array(nodeCount);
  for (const node of clientNodes) waiting[node] = 1;
  const covered = new Uint8Array(nodeCount);
  /** Returns whether the site is the first for some client. */
  const open = (site: number): boolean => {
    let serves = false;
    flood(siteNodes[site], (node) => {
      if (covered[node]) return false;
      covered[node] = 1;
      serves ||= waiting[node] === 1;
      return true;
    });
    return serves;
  };
  existing.forEach(open);

  // Call a site last if it can be reached back from every site that it leads to. Whoever reaches any site reaches a
  // last one. A flood that starts later was not reached by those before it, so a second pass in reverse leaves these.
  const unreached = (sites: Iterable<number>): number[] => {
    const seen = new Uint8Array(nodeCount);
    const enter = (node: number): boolean => {
      if (seen[node]) return false;
      seen[node] = 1;
      return true;
    };
    return Array.from(sites).filter((site) => flood(siteNodes[site], enter));
  };
  const lastSites = unreached(unreached(siteNodes.keys()).reverse());

  const choices = new Uint8Array(nodeCount);
  const choiceOf = new Int32Array(nodeCount).fill(-1);
  for (const site of lastSites) {
    flood(siteNodes[site], (node) => {
      if (choices[node] === 2 || choiceOf[node] === site) return false;
      choices[node]++;
      choiceOf[node] = site;
      return true;
    });
  }
  const needed = new Set<number>();
  for (const node of clientNodes) if (choices[node] === 1 && !covered[node]) needed.add(choiceOf[node]);
  return { sites: Uint32Array.from([...needed, ...lastSites].filter(open)), fewest: needed.size };
}

/** Gives a function that spreads from a node over all that `enter` lets in. It returns whether that node was one. */
function flooder({ starts, columns }: SparseRows): (start: number, enter: (node: number) => boolean) => boolean {
  const pending = new Uint32Array(starts.length);
  return (start, enter) => {
    if (!enter(start)) return false;
    pending[0] = start;
    for (let count = 1; count > 0;) {
      const node = pending[--count];
      for (let edge = starts[node]; edge < starts[node + 1]; edge++)
        if (enter(columns[edge])) pending[count++] = columns[edge];
    }
    return true;
  };
}
