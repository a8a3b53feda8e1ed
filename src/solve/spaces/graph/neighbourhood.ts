// The geometry of a layout's facilities: a small graph that joins two of them where their cells touch (Mehlhorn's).
// Its paths are real ones that ignore one-way rules, and its distances are a metric, as the decomposition needs.
import { type Balls, NONE } from '../../../backend/backend.js';
import { PathSearch } from '../../../graph/path-search.js';
import { pick, sumOf } from '../../../problem/groups.js';
import type { Run } from '../../../problem/run.js';
import { compress, rowCountOf, type SparseRows } from '../../../problem/sparse.js';
import type { Assignment } from '../../../problem/types.js';

/** A search from one facility, which goes on only as far as it is asked to. */
interface Outlook {
  source: number;
  search: PathSearch;
}

export class Neighbourhood implements Balls {
  /** What stands for the distance between separate components: more than any other. */
  readonly apart: number;
  /** The one used last comes last. */
  private readonly outlooks: Outlook[];
  private readonly ballSearch: PathSearch;
  private readonly lastAsked = [NONE, NONE];

  private constructor(
    private readonly run: Run,
    private readonly edges: SparseRows,
  ) {
    this.apart = sumOf(edges.values) || 1;
    this.outlooks = [0, 1, 2].map(() => ({ source: NONE, search: new PathSearch(edges) }));
    this.ballSearch = new PathSearch(edges);
  }

  /** `cells` gives each node its nearest of `count` facilities over the edges of `twoWay`. */
  static async of(run: Run, twoWay: SparseRows, cells: Assignment, count: number): Promise<Neighbourhood> {
    const { starts, columns, values } = twoWay;
    const { labels, distances } = cells;
    const borders = { rows: [] as number[], columns: [] as number[], values: [] as number[] };
    await run.inBlocks(labels.length, (4 * values.length) / labels.length, (first, end) => {
      for (let node = first; node < end; node++) {
        for (let edge = starts[node]; edge < starts[node + 1]; edge++) {
          const other = columns[edge];
          if (labels[node] >= labels[other]) continue;
          borders.rows.push(labels[node]);
          borders.columns.push(labels[other]);
          borders.values.push(distances[node] + values[edge] + distances[other]);
        }
      }
    });
    return new Neighbourhood(run, await compress(run, { ...borders, rowCount: count, columnCount: count }, true));
  }

  /** The searches from the last few sources are kept, so calls that repeat an end are quick. */
  between(a: number, b: number): number {
    const { outlooks, lastAsked } = this;
    const kept = outlooks.findIndex(({ source }) => source === a || source === b);
    const [outlook] = outlooks.splice(Math.max(0, kept), 1);
    outlooks.push(outlook);
    const { search } = outlook;
    if (kept < 0) {
      outlook.source = lastAsked.includes(b) ? b : a;
      search.reset().addSource(outlook.source);
    }
    lastAsked[0] = lastAsked[1];
    lastAsked[1] = b;
    return Math.min(this.apart, search.distanceTo(outlook.source === a ? b : a));
  }

  async net(candidates: Uint32Array, radius: number): Promise<Uint32Array> {
    const { owners, claim } = this.balls(radius);
    const net: number[] = [];
    for (const candidate of candidates) if (owners[candidate] === NONE) await claim(candidate, net.push(candidate));
    return Uint32Array.from(net);
  }

  async cover(items: Uint32Array, centres: Uint32Array, radius: number): Promise<Uint32Array> {
    const { owners, claim } = this.balls(radius);
    for (const [position, centre] of centres.entries()) await claim(centre, position);
    return pick(owners, items);
  }

  /** `claim` gives an owner to all within the radius of a centre that have none. */
  private balls(radius: number): { owners: Uint32Array; claim(centre: number, owner: number): Promise<void> } {
    const { run, ballSearch, apart } = this;
    const owners = new Uint32Array(rowCountOf(this.edges)).fill(NONE);
    // Beyond a facility that an earlier centre is nearer to, all within the radius are taken.
    const limits = new Float64Array(owners.length).fill(radius);
    const claim = async (centre: number, owner: number): Promise<void> => {
      if (radius >= apart) {
        // Such a ball holds everything, so the first one takes all.
        if (owners[0] === NONE) owners.fill(owner);
        return;
      }
      await run.checkpoint();
      ballSearch.reset(limits).addSource(centre);
      await ballSearch.finish(run, (facility) => {
        limits[facility] = ballSearch.distances[facility];
        if (owners[facility] === NONE) owners[facility] = owner;
      });
    };
    return { owners, claim };
  }
}
