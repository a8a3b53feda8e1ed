// Cuts a plan that is too large for one round of trials into groups of neighbouring facilities, each with its clients.
import { NONE } from '../../../backend/backend.js';
import { allItems, groupsOf, pick } from '../../../problem/groups.js';
import { rowOf } from '../../../problem/points.js';
import { selectClients } from '../../constraints/network.js';
import { selectFacilities } from '../../layout/layout.js';
import { countOf, type Job, type Plan } from './priced-layout.js';

export interface Slice {
  job: Job;
  plan: Plan;
  /** Its clients, as the whole numbers them. */
  members: Uint32Array;
  /** The same for its existing facilities. */
  existing: Uint32Array;
}

/** Slices of about `size` clients, with fresh borders each time. */
export async function cutSlices(job: Job, plan: Plan, size: number): Promise<Slice[]> {
  const count = countOf(plan);
  const clientCount = plan.labels.length;
  if (clientCount <= size || count < 2)
    return [{ job, plan, members: allItems(clientCount), existing: allItems(job.existingCapacities.length) }];
  const { facilities: nearest } = await job.network.ground.rank(job.clients.rows, plan.facilities, {
    width: 2,
    reach: Infinity,
  });
  const homes = plan.labels.map((label, client) => (label !== NONE ? label : nearest[2 * client] % count));
  const clusters = groupsOf(homes, count);

  // A search in breadth keeps neighbours together.
  const order = new Set<number>();
  const sliceOf = new Uint32Array(count);
  const evenSize = clientCount / Math.ceil(clientCount / size);
  let filled = 0;
  let frontier = new Set<number>();
  for (const seed of job.session.random.permutation(count)) {
    for (let queue = new Set([seed]); queue.size > 0;) {
      const slice = Math.floor(filled / evenSize);
      for (const facility of queue) {
        queue.delete(facility);
        if (order.has(facility)) continue;
        order.add(facility);
        sliceOf[facility] = slice;
        filled += clusters[facility].length;
        for (const client of clusters[facility])
          for (const other of [nearest[2 * client], nearest[2 * client + 1]])
            if (other !== NONE && !order.has(other)) queue.add(other);
        if (Math.floor(filled / evenSize) > slice) break;
      }
      // The next slice grows from one place on the border.
      frontier = new Set([...frontier, ...queue].filter((facility) => !order.has(facility)));
      queue = new Set([...frontier].slice(0, 1));
    }
  }
  const sliceCount = Math.floor(filled / evenSize) + 1;
  const clientsOfSlices = groupsOf(pick(sliceOf, homes), sliceCount);
  return groupsOf(sliceOf, sliceCount)
    .map((facilities, slice) => sliceWith(job, plan, facilities, clientsOfSlices[slice]))
    .filter((slice) => countOf(slice.plan) > 0);
}

function sliceWith(job: Job, plan: Plan, facilities: Uint32Array, members: Uint32Array): Slice {
  const numbers = new Map(Array.from(facilities, (facility, index) => [facility, index]));
  const existing = facilities.filter((facility) => facility < job.existingCapacities.length);
  return {
    members,
    existing,
    job: {
      ...job,
      clients: selectClients(job.clients, members),
      existingCapacities: pick(job.existingCapacities, existing),
    },
    plan: {
      facilities: selectFacilities(plan.facilities, facilities),
      labels: members.map((client) => numbers.get(plan.labels[client]) ?? NONE),
      distances: pick(plan.distances, members),
      multipliers: pick(plan.multipliers, facilities),
    },
  };
}

export function joinSlices(job: Job, slices: Slice[]): Plan {
  if (slices.length === 1) return slices[0].plan;
  const { existing } = job.network;
  const { dimensions } = existing.centres;
  const count = slices.reduce((sum, { plan }) => sum + countOf(plan), 0);
  const whole: Plan = {
    facilities: { sites: new Uint32Array(count), centres: { data: new Float64Array(count * dimensions), dimensions } },
    labels: new Uint32Array(job.clients.rows.length),
    distances: new Float64Array(job.clients.rows.length),
    multipliers: new Float64Array(count),
  };
  let next = existing.sites.length;
  for (const { plan, members, existing: fixed } of slices) {
    const numbers = plan.facilities.sites.map((_site, index) => fixed[index] ?? next++);
    numbers.forEach((facility, index) => {
      whole.facilities.sites[facility] = plan.facilities.sites[index];
      whole.facilities.centres.data.set(rowOf(plan.facilities.centres, index), facility * dimensions);
      whole.multipliers[facility] = plan.multipliers[index];
    });
    members.forEach((client, index) => {
      whole.labels[client] = numbers[plan.labels[index]] ?? NONE;
      whole.distances[client] = plan.distances[index];
    });
  }
  return whole;
}
