// Finds the facilities that a caller gives as a start in the space.
import { NONE } from '../../backend/backend.js';
import { allItems } from '../../problem/groups.js';
import { embed } from '../../problem/metrics.js';
import { rowCount, rowOf, selectRows } from '../../problem/points.js';
import type { PointProblem } from '../../problem/problem.js';
import type { Matrix } from '../../problem/types.js';
import type { PreparedCloud } from '../steps/prepare.js';
import { atPlaces } from './points.js';
import type { Facilities, Space } from './space.js';

export interface Located {
  /** One for each that was given. Where there are sites, NONE marks one that found none. */
  facilities: Facilities;
  /** Whether each is one of the existing facilities. */
  repeatsExisting: boolean[];
}

export function locateSites({ existing, atSites }: Space, sites: Uint32Array): Located {
  const standing = new Set(existing.sites);
  return { facilities: atSites!(sites), repeatsExisting: Array.from(sites, (site) => standing.has(site)) };
}

/** With `sites`, each place moves to the nearest site that no other place is nearer to. */
export async function locatePlaces(problem: PointProblem, rows: Matrix, sites?: PreparedCloud): Promise<Located> {
  const keysOf = (matrix: Matrix): string[] =>
    Array.from(allItems(rowCount(matrix)), (row) => rowOf(matrix, row).join());
  const keys = keysOf(rows);
  const standing = new Map<string, number>();
  for (const key of problem.existing ? keysOf(problem.existing) : []) standing.set(key, (standing.get(key) ?? 0) + 1);
  // Each existing facility accounts for one of the given places, and no more.
  const repeatsExisting = keys.map((key) => {
    const left = standing.get(key) ?? 0;
    standing.set(key, left - 1);
    return left > 0;
  });
  const centres = selectRows(embed(rows, problem.metric, 'start'), allItems(keys.length));
  if (!sites) return { facilities: atPlaces(centres), repeatsExisting };

  const { labels, distances } = await sites.resident.nearest(centres, { accuracy: 'exact' });
  const nearest = new Map<string, number>();
  for (let site = 0; site < labels.length; site++) {
    const rival = nearest.get(keys[labels[site]]);
    if (rival === undefined || distances[site] < distances[rival]) nearest.set(keys[labels[site]], site);
  }
  const found = Uint32Array.from(keys, (key) => nearest.get(key) ?? NONE);
  const places = selectRows(
    sites.cloud.points,
    found.map((site) => (site === NONE ? 0 : site)),
  );
  return { facilities: { sites: found, centres: places }, repeatsExisting };
}
