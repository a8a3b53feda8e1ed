// With equal demands, a chain that leaves one facility for another always takes the client that loses least by it,
// whatever the multipliers. So a search needs one exit for each pair of facilities, and no look at the other clients.
import { NONE } from '../../../backend/backend.js';
import type { Assignment } from './assignment.js';

/** Of one facility. Losses leave the multipliers out. */
export interface Ways {
  /** By exit: the facility that it leads to, the list entry of its client, and what that client loses. */
  nexts: number[];
  entries: number[];
  losses: number[];
  /** The client that loses least by going unserved, or NONE. */
  leaver: number;
  leaverLoss: number;
}

export class Exits {
  private readonly known: (Ways | undefined)[];
  /** By facility: the best exit to it so far, while those of another are sought. */
  private readonly bestEntries: Uint32Array;
  private readonly leastLosses: Float64Array;

  /** `members` are each facility's clients. */
  constructor(
    private readonly assignment: Assignment,
    private readonly members: number[][],
  ) {
    this.known = members.map(() => undefined);
    this.bestEntries = new Uint32Array(members.length);
    this.leastLosses = new Float64Array(members.length).fill(Infinity);
  }

  of(facility: number): Ways {
    return (this.known[facility] ??= this.seek(facility));
  }

  /** For a facility whose clients have changed. */
  forget(facility: number): void {
    this.known[facility] = undefined;
  }

  private seek(facility: number): Ways {
    const { bestEntries, leastLosses } = this;
    const { plan, lists, penalty, job } = this.assignment;
    const { width, facilities, distances } = lists;
    const { weights } = job.clients;
    const nexts: number[] = [];
    let leaver = NONE;
    let leaverLoss = Infinity;
    for (const client of this.members[facility]) {
      const own = plan.distances[client];
      const weight = weights[client];
      if (weight * (penalty - own) < leaverLoss) {
        leaver = client;
        leaverLoss = weight * (penalty - own);
      }
      for (let entry = client * width; entry < (client + 1) * width; entry++) {
        const next = facilities[entry];
        if (next === NONE) break;
        const loss = weight * (distances[entry] - own);
        if (!(loss < leastLosses[next])) continue;
        if (leastLosses[next] === Infinity) nexts.push(next);
        leastLosses[next] = loss;
        bestEntries[next] = entry;
      }
    }
    const entries = nexts.map((next) => bestEntries[next]);
    const losses = nexts.map((next) => leastLosses[next]);
    for (const next of nexts) leastLosses[next] = Infinity;
    return { nexts, entries, losses, leaver, leaverLoss };
  }
}
