// Each client's sites, cheapest first. A site's place in a client's list is its rank there.
import { List } from '../list';

/** The host fills this in: see src/solve/searches/table/lists.ts. All threads read the same one. */
@unmanaged
export class Lists {
  clientCount: i32;
  siteCount: i32;
  /** Whether costs are float64 rather than float32. */
  wide: i32;
  /** A site's number takes 2 to this power bytes: 2, or 4 where the sites are many. */
  siteShift: i32;
  /** The number of clients, rounded up to a multiple of 8. */
  stride: i32;
  /** By client: its first entry in `sites` and `costs`. The first `lengths[client]` from there count. */
  starts: List<i32>;
  sites: usize;
  costs: usize;
  lengths: List<i32>;
  /**
   * A column for each site. In dense lists it has `stride` entries, by client, with 0xffff where the site is not
   * listed.
   */
  ranks: List<u16>;
  /** In sparse lists alone: where each site's column starts, and the client of each entry of `ranks`. */
  columnStarts: List<i32>;
  columnClients: List<i32>;
  weights: List<f64>;
  floors: List<f64>;
  /** What a client pays when no site of its list is open. */
  penalties: List<f64>;
  prices: List<f64>;
  /** 1 for a client that a new facility must serve. The penalty of any other is what it pays at an existing one. */
  needy: List<u8>;

  @inline
  site(client: i32, rank: i32): i32 {
    return siteAt(this.sites, this.siteShift, this.starts[client] + rank);
  }

  @inline
  cost(client: i32, rank: i32): f64 {
    return costAt(this.costs, this.wide, this.starts[client] + rank);
  }

  /** What the client pays at this rank, weighted, beyond what it pays in any case. */
  @inline
  pay(client: i32, rank: i32): f64 {
    return this.weights[client] * (this.cost(client, rank) - this.floors[client]);
  }

  @inline
  put(client: i32, rank: i32, site: i32, cost: f64): void {
    const entry = <usize>(this.starts[client] + rank);
    if (this.wide) store<f64>(this.costs + 8 * entry, cost);
    else store<f32>(this.costs + 4 * entry, <f32>cost);
    if (this.siteShift === 2) store<i32>(this.sites + 4 * entry, site);
    else store<u16>(this.sites + 2 * entry, <u16>site);
    if (!this.columnStarts.given) this.ranks[site * this.stride + client] = <u16>rank;
  }
}

// Inner loops call these with fields that they have read once.
export function siteAt(sites: usize, shift: i32, entry: i32): i32 {
  return load<i32>(sites + ((<usize>entry) << shift)) & (shift === 2 ? -1 : 0xffff);
}

export function costAt(costs: usize, wide: i32, entry: i32): f64 {
  return wide ? load<f64>(costs + 8 * <usize>entry) : <f64>load<f32>(costs + 4 * <usize>entry);
}

/** Copies the entries of the sites that `renumbered` keeps. */
export function narrowLists(
  _scratch: usize,
  first: i32,
  end: i32,
  from: Lists,
  to: Lists,
  renumbered: List<i32>,
): void {
  for (let client = first; client < end; client++) {
    let length = 0;
    for (let rank = 0, listed = from.lengths[client]; rank < listed; rank++) {
      const site = renumbered[from.site(client, rank)];
      if (site >= 0) to.put(client, length++, site, from.cost(client, rank));
    }
    to.lengths[client] = length;
  }
}
