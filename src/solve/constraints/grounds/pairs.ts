// The ground of a sparse table: a client looks at its own pairs alone.
import type { Run } from '../../../problem/run.js';
import { rowCountOf, type SparseRows, valueAt } from '../../../problem/sparse.js';
import { type Ground, Ranking } from './ground.js';

export function pairGround(run: Run, costs: SparseRows): Ground {
  const { starts, columns, values, columnCount } = costs;
  const meanLength = values.length / rowCountOf(costs);
  return {
    stepsPerPair: 0,
    measure: (rows, { sites }, facility) => Float64Array.from(rows, (row) => valueAt(costs, row, sites[facility])),
    async rank(rows, { sites }, { width, reach, tolls }) {
      const facilityAt = new Int32Array(columnCount).fill(-1);
      sites.forEach((site, facility) => (facilityAt[site] = facility));
      const ranking = new Ranking(rows.length, width);
      await run.inBlocks(rows.length, 2 * meanLength, (first, end) => {
        for (let client = first; client < end; client++) {
          ranking.begin(client);
          for (let pair = starts[rows[client]]; pair < starts[rows[client] + 1]; pair++) {
            const facility = facilityAt[columns[pair]];
            if (facility < 0 || values[pair] > reach) continue;
            const toll = tolls ? tolls.byFacility[facility] * tolls.rates[client] : 0;
            ranking.offer(facility, values[pair], values[pair] + toll);
          }
        }
      });
      return ranking.lists;
    },
    async pairsWithin(reach, add) {
      await run.inBlocks(rowCountOf(costs), 4 * meanLength, (first, end) => {
        for (let row = first; row < end; row++)
          for (let pair = starts[row]; pair < starts[row + 1]; pair++)
            if (values[pair] <= reach) add(row, columns[pair], values[pair]);
      });
      return true;
    },
  };
}
