// The linear relaxation of an assignment under capacities is a transportation problem. Successive shortest paths solve it.

/** The clients of a fixed set of facilities. The last column stands for going unserved, and is never full. */
export interface Transport {
  /** By client and column: the cost of all the client's demand. Infinity forbids the pair. */
  costs: number[][];
  demands: Float64Array;
  capacities: number[];
}

/** A path must be shorter by this share, or rounding could close a cycle. */
const ROUNDING = 1e-12;

/** By column: the dual price of a unit of its capacity. Gives nothing if not even split clients fit. */
export function multipliersOf({ costs, demands, capacities }: Transport): number[] | undefined {
  const rooms = capacities.slice();
  const flows = costs.map((row, client) => {
    const cheapest = row.indexOf(Math.min(...row));
    rooms[cheapest] -= demands[client];
    return row.map((_cost, column) => (column === cheapest ? demands[client] : 0));
  });
  for (;;) {
    const { lengths, exits } = pathsToRoom(costs, demands, flows, rooms);
    const source = rooms.findIndex((room) => room < 0);
    if (source < 0) return lengths.map((length) => (length < Infinity ? Math.max(0, length) : 0));
    if (lengths[source] === Infinity) return undefined;
    const path: Exit[] = [];
    for (let exit = exits[source]; exit && path.length < rooms.length; exit = exits[exit.to]) path.push(exit);
    const sink = path[path.length - 1].to;
    const amount = Math.min(-rooms[source], rooms[sink], ...path.map(({ client, from }) => flows[client][from]));
    // Any multipliers give a true bound, so a path that rounding has spoilt may end the search.
    if (!(amount > 0)) return rooms.map(() => 0);
    for (const { client, from, to } of path) {
      flows[client][from] -= amount;
      flows[client][to] += amount;
    }
    rooms[source] += amount;
    rooms[sink] -= amount;
  }
}

interface Exit {
  client: number;
  from: number;
  to: number;
}

/** By column: what it costs to pass a unit of demand on to one with room, and the first move. */
interface Paths {
  lengths: number[];
  exits: (Exit | undefined)[];
}

/** Bellman and Ford's method. */
function pathsToRoom(costs: number[][], demands: Float64Array, flows: number[][], rooms: number[]): Paths {
  const lengths = rooms.map((room): number => (room > 0 ? 0 : Infinity));
  const exits: Paths['exits'] = [];
  for (let pass = 0, isSettled = false; pass < rooms.length && !isSettled; pass++) {
    isSettled = true;
    costs.forEach((row, client) => {
      for (let from = 0; from < row.length; from++) {
        if (flows[client][from] === 0 || rooms[from] > 0) continue;
        for (let to = 0; to < row.length; to++) {
          const length = lengths[to] + (row[to] - row[from]) / demands[client];
          if (!(length + ROUNDING * (lengths[to] + row[to] / demands[client]) < lengths[from])) continue;
          lengths[from] = length;
          exits[from] = { client, from, to };
          isSettled = false;
        }
      }
    });
  }
  return { lengths, exits };
}
