// Clients choosing among listed facilities that stay where they are. Multipliers and chains both work on this.
import { NONE } from '../../../backend/backend.js';
import type { Lists } from '../../spaces/rankers/ranker.js';
import { capacitiesOf, type Job, loadsOf, type Plan } from './priced-layout.js';

/** It changes the plan's labels, distances and multipliers in place. */
export class Assignment {
  readonly capacities: Float64Array;
  readonly loads: Float64Array;
  readonly penalty: number;

  constructor(
    readonly job: Job,
    readonly plan: Plan,
    readonly lists: Lists,
  ) {
    this.capacities = capacitiesOf(job, plan.facilities);
    this.loads = loadsOf(job, plan);
    this.penalty = job.network.limits.penalty;
    if (job.reach > job.network.reach) this.dropOverreach();
  }

  /** Moves the client to an entry of its list, or leaves it unserved for NONE. */
  move(client: number, entry: number): void {
    const { plan, lists, loads } = this;
    const demand = this.job.clients.demands[client];
    if (plan.labels[client] !== NONE) loads[plan.labels[client]] -= demand;
    plan.labels[client] = entry === NONE ? NONE : lists.facilities[entry];
    plan.distances[client] = entry === NONE ? Infinity : lists.distances[entry];
    if (entry !== NONE) loads[lists.facilities[entry]] += demand;
  }

  /** Moves clients to nearer facilities that have room for them, until none can. */
  async fillRoom(): Promise<void> {
    const { width, facilities, distances } = this.lists;
    const { capacities, loads, plan } = this;
    const { demands } = this.job.clients;
    for (let hasMoved = true; hasMoved;) {
      hasMoved = false;
      await this.job.session.run.inBlocks(demands.length, width, (first, end) => {
        for (let client = first; client < end; client++) {
          for (let entry = client * width; entry < (client + 1) * width; entry++) {
            const facility = facilities[entry];
            if (distances[entry] >= plan.distances[client] || facility === plan.labels[client]) continue;
            if (loads[facility] + demands[client] > capacities[facility]) continue;
            this.move(client, entry);
            hasMoved = true;
          }
        }
      });
    }
  }

  /** Where lists go beyond maxDistance, only a client with no facility within it keeps those beyond. */
  private dropOverreach(): void {
    const { width, facilities, distances } = this.lists;
    const { reach } = this.job.network;
    for (let client = 0, start = 0; start < facilities.length; client++, start += width) {
      let end = start;
      for (let entry = start; entry < start + width; entry++) {
        if (distances[entry] > reach) continue;
        facilities[end] = facilities[entry];
        distances[end++] = distances[entry];
      }
      if (end === start) continue;
      facilities.fill(NONE, end, start + width);
      distances.fill(Infinity, end, start + width);
      if (this.plan.distances[client] > reach) this.move(client, start);
    }
  }
}
