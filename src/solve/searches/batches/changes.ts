// Which clusters to cut and which facilities to close. A facility opens by a cut, never at a client: in many
// dimensions one at a client serves that client alone, and stays stuck there.
import type { Centres } from '../../../backend/backend.js';
import type { Cuts, ClusterStatistics } from '../../../backend/trainer.js';
import { allItems, type Groups } from '../../../problem/groups.js';
import { rowOf } from '../../../problem/points.js';
import { putOnSphere } from '../../layout/median.js';

/** The next cut of a cluster. */
interface Offer {
  cluster: number;
  gain: number;
}

/** Changes to the centres, chosen by one epoch's cluster statistics. */
export class Changes {
  /** What the cuts promise to save, and what the closings cost. */
  gain = 0;
  loss = 0;
  opened = 0;
  closed = 0;
  private readonly cutCounts: Uint32Array;
  private readonly isClosed: Uint8Array;
  private readonly inherits: Uint8Array;
  /** The best of each comes last. */
  private readonly offers: Offer[];
  private readonly closable: number[];

  constructor(
    private readonly statistics: ClusterStatistics,
    private readonly fixedCount: number,
  ) {
    const { losses } = statistics;
    this.cutCounts = new Uint32Array(losses.length);
    this.isClosed = new Uint8Array(losses.length);
    this.inherits = new Uint8Array(losses.length);
    this.offers = offersOf(statistics.cuts).sort((a, b) => a.gain - b.gain);
    this.closable = Array.from(allItems(losses.length).subarray(fixedCount))
      .filter((centre) => losses[centre] < Infinity && statistics.heirs[centre] !== centre)
      .sort((a, b) => losses[b] - losses[a]);
  }

  get count(): number {
    return this.isClosed.length + this.opened - this.closed;
  }

  get isEmpty(): boolean {
    return this.opened + this.closed === 0;
  }

  /** What the best cut that is left promises; 0 if there is none. */
  get nextGain(): number {
    const { offers } = this;
    while (offers.length > 0 && this.isClosed[offers[offers.length - 1].cluster]) offers.pop();
    return offers.at(-1)?.gain ?? 0;
  }

  /** What the cheapest closing that is left costs. A loss holds only while the facility's heir stays. */
  get nextLoss(): number {
    const { closable, statistics } = this;
    const isBarred = (centre: number): boolean =>
      this.cutCounts[centre] > 0 || this.inherits[centre] === 1 || this.isClosed[statistics.heirs[centre]] === 1;
    while (closable.length > 0 && isBarred(closable[closable.length - 1])) closable.pop();
    return closable.length > 0 ? statistics.losses[closable[closable.length - 1]] : Infinity;
  }

  /** Takes the cut of `nextGain`. */
  open(): void {
    this.gain += this.nextGain;
    this.cutCounts[this.offers.pop()!.cluster]++;
    this.opened++;
  }

  /** Takes the closing of `nextLoss`. */
  close(): void {
    this.loss += this.nextLoss;
    const centre = this.closable.pop()!;
    this.isClosed[centre] = 1;
    this.inherits[this.statistics.heirs[centre]] = 1;
    this.closed++;
  }

  /** Moves facilities from where they are missed least to where a cut promises over `factor` times as much. */
  exchange(factor: number): void {
    while (this.nextGain > factor * this.nextLoss) {
      const { gain, cluster } = this.offers[this.offers.length - 1];
      this.open();
      if (gain > factor * this.nextLoss) {
        this.close();
        continue;
      }
      // The cluster that was cut was itself the one to close.
      this.gain -= gain;
      this.cutCounts[cluster]--;
      this.opened--;
    }
  }

  /** The new centres, and for each old one those that take its rows. Centres keep their numbers where they can. */
  apply(sphere: number): { centres: Centres; successors: Groups } {
    const { cutCounts, isClosed, statistics, count } = this;
    const { dimensions } = statistics.centres;
    const centres = { data: new Float64Array(count * dimensions), dimensions };
    const free = Array.from(allItems(count)).filter((id) => id >= isClosed.length || isClosed[id]);
    const piecesOf = Array.from(cutCounts, (cuts, cluster) => {
      if (isClosed[cluster]) return [];
      const ids = Array.from({ length: cuts + 1 }, (_, piece) =>
        piece === 0 && cluster < count ? cluster : free.pop()!,
      );
      if (cuts > 0) placePieces(statistics.cuts, cluster, ids, centres, sphere);
      if (cuts === 0 || cluster < this.fixedCount) rowOf(centres, ids[0]).set(rowOf(statistics.centres, cluster));
      return ids;
    });
    const lists = piecesOf.map((ids, cluster) => (isClosed[cluster] ? piecesOf[statistics.heirs[cluster]] : ids));
    const starts = new Uint32Array(lists.length + 1);
    lists.forEach((list, cluster) => (starts[cluster + 1] = starts[cluster] + list.length));
    return { centres, successors: { starts, members: Uint32Array.from(lists.flat()) } };
  }
}

/** A cut that only opens the way to a better one shares that one's gain, so a cluster's offers never rise. */
function offersOf({ gains, mostPieces }: Cuts): Offer[] {
  const offers: Offer[] = [];
  for (let cluster = 0; cluster * mostPieces < gains.length; cluster++) {
    const own = gains.subarray(cluster * mostPieces + 1, (cluster + 1) * mostPieces).filter((gain) => gain > 0);
    for (let first = 0; first < own.length;) {
      let best = { end: first + 1, gain: own[first] };
      for (let end = first + 2, sum = own[first]; end <= own.length; end++) {
        sum += own[end - 1];
        if (sum / (end - first) > best.gain) best = { end, gain: sum / (end - first) };
      }
      for (; first < best.end; first++) offers.push({ cluster, gain: best.gain });
    }
  }
  return offers;
}

/** Writes the centres of a cluster's first pieces. Later pieces fall back into those from which they were cut. */
function placePieces(cuts: Cuts, cluster: number, ids: number[], centres: Centres, sphere: number): void {
  const first = cluster * cuts.mostPieces;
  const masses = new Float64Array(ids.length);
  for (let piece = 0; piece < cuts.mostPieces; piece++) {
    const mass = cuts.masses[first + piece];
    if (piece >= ids.length && mass === 0) continue;
    let owner = piece;
    while (owner >= ids.length) owner = cuts.parents[first + owner];
    masses[owner] += mass;
    const share = owner === piece ? 1 : mass / masses[owner];
    const from = rowOf(cuts.centres, first + piece);
    const to = rowOf(centres, ids[owner]);
    for (let axis = 0; axis < to.length; axis++) to[axis] += share * (from[axis] - to[axis]);
  }
  if (sphere > 0)
    ids.forEach((id, piece) => putOnSphere(rowOf(centres, id), sphere, rowOf(cuts.centres, first + piece)));
}
