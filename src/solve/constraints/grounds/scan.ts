// The ground of a cost table or a distance function: every pair is looked at.
import type { Run } from '../../../problem/run.js';
import { type Ground, Ranking } from './ground.js';

export function scanGround(run: Run, distance: (row: number, site: number) => number, stepsPerPair: number): Ground {
  return {
    stepsPerPair,
    measure: (rows, { sites }, facility) => Float64Array.from(rows, (row) => distance(row, sites[facility])),
    async rank(rows, { sites }, { width, reach, tolls }) {
      const ranking = new Ranking(rows.length, width);
      await run.inBlocks(rows.length, stepsPerPair * sites.length, (first, end) => {
        for (let client = first; client < end; client++) {
          ranking.begin(client);
          for (let facility = 0; facility < sites.length; facility++) {
            const length = distance(rows[client], sites[facility]);
            if (length > reach || length === Infinity) continue;
            ranking.offer(facility, length, tolls ? length + tolls.byFacility[facility] * tolls.rates[client] : length);
          }
        }
      });
      return ranking.lists;
    },
  };
}
