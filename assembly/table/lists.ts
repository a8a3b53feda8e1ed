// Each client's sites, cheapest first. A site's place in a client's list is its rank there.
import { List } from '../list';

/** The host fills this in: see src/solve/searches/table/lists.ts. All threads read the same one. */
@unmanaged
export class Lists {
  clientCount: i32;
  siteCount: i32;
  /** Whether costs are float64 rather than float32. */
  wide: i32;
  /** The length of a column of `ranks`: a multiple of 8. */
  stride: i32;
  /** `siteCount` entries for each client, of which the first `lengths[client]` count. */
  sites: List<u16>;
  costs: usize;
  lengths: List<i32>;
  /** By site, then client. 0xffff where the site is not listed. */
  ranks: List<u16>;
  weights: List<f64>;
  floors: List<f64>;
  /** What a client pays when no site of its list is open. */
  penalties: List<f64>;
  prices: List<f64>;
  /** 1 for a client that a new facility must serve. The penalty of any other is what it pays at an existing one. */
  needy: List<u8>;

  @inline
  sitesOf(client: i32): List<u16> {
    return this.sites.from(client * this.siteCount);
  }

  @inline
  cost(entry: i32): f64 {
    return costAt(this.costs, this.wide, entry);
  }

  /** What the client pays at this rank, weighted, beyond what it pays in any case. */
  @inline
  pay(client: i32, rank: i32): f64 {
    return this.weights[client] * (this.cost(client * this.siteCount + rank) - this.floors[client]);
  }

  @inline
  put(client: i32, rank: i32, site: i32, cost: f64): void {
    const entry = client * this.siteCount + rank;
    if (this.wide) store<f64>(this.costs + 8 * <usize>entry, cost);
    else store<f32>(this.costs + 4 * <usize>entry, <f32>cost);
    this.sites[entry] = <u16>site;
    this.ranks[site * this.stride + client] = <u16>rank;
  }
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
    const sites = from.sitesOf(client);
    let length = 0;
    for (let rank = 0, listed = from.lengths[client]; rank < listed; rank++) {
      const site = renumbered[sites[rank]];
      if (site >= 0) to.put(client, length++, site, from.cost(client * from.siteCount + rank));
    }
    to.lengths[client] = length;
  }
}
