// The dual gives each client a radius r. A client of weight w at cost d from a site puts the load w · max(0, r − d) on
// it.
// Once no site's load exceeds its price, no solution costs less than the sum of w · r.

/** The clients within reach of one site, and what a unit of their weight costs there. */
export interface Column {
  readonly clients: Uint32Array;
  readonly costs: Float64Array;
}

/** Collects a column of unknown length. */
export class ColumnBuilder {
  private clients = new Uint32Array(64);
  private costs = new Float64Array(64);
  private length = 0;

  push(client: number, cost: number): void {
    if (this.length === this.clients.length) {
      const { clients, costs } = this;
      (this.clients = new Uint32Array(2 * this.length)).set(clients);
      (this.costs = new Float64Array(2 * this.length)).set(costs);
    }
    this.clients[this.length] = client;
    this.costs[this.length++] = cost;
  }

  /** Hands the column over and starts a new one. */
  take(): Column {
    const { length } = this;
    this.length = 0;
    return { clients: this.clients.slice(0, length), costs: this.costs.slice(0, length) };
  }
}

export function loadOf({ clients, costs }: Column, weights: Float64Array, radii: Float64Array): number {
  let load = 0;
  for (let i = 0; i < clients.length; i++) {
    const slack = radii[clients[i]] - costs[i];
    if (slack > 0) load += weights[clients[i]] * slack;
  }
  return load;
}

/**
 * Lowers radii until the column's load is at most `price`, and returns the excess, which is just what the bound loses.
 */
export function relieve(column: Column, price: number, weights: Float64Array, radii: Float64Array): number {
  const load = loadOf(column, weights, radii);
  if (load <= price) return 0;
  const { clients, costs } = column;
  const kept = price / load;
  for (let i = 0; i < clients.length; i++) {
    const slack = radii[clients[i]] - costs[i];
    if (slack > 0) radii[clients[i]] = costs[i] + kept * slack;
  }
  return load - price;
}
