// Deals facilities by demand. A solution without capacities has too few where demand is dense, and no local move
// brings them there from afar.
import { NONE } from '../../../backend/backend.js';
import { allItems, groupsOf, pick, sumOf } from '../../../problem/groups.js';
import { selectClients } from '../../constraints/network.js';
import { joinFacilities, selectFacilities } from '../../layout/layout.js';
import { sampleBySize } from '../../layout/sample.js';
import type { Facilities } from '../../spaces/space.js';
import { openAssignment } from './location-allocation.js';
import { CAPACITY } from './parameters.js';
import { capacitiesOf, countOf, type Job, loadsOf, type Plan, scoreOf } from './priced-layout.js';
import { marginsOf } from './multipliers.js';

/** About what moving the overload of a nearest plan to second choices would add, as a share of its cost. */
export async function strainOf(job: Job, plan: Plan): Promise<number> {
  const { overload, cost } = scoreOf(job, plan);
  if (overload === 0) return 0;
  const { length } = plan.labels;
  const probeCount = Math.min(length, CAPACITY.strainProbes);
  const probes = allItems(probeCount).map((probe) => (probe * length) / probeCount);
  const probed = { ...plan, labels: pick(plan.labels, probes), distances: pick(plan.distances, probes) };
  const assignment = await openAssignment({ ...job, clients: selectClients(job.clients, probes) }, probed);
  const margins = (sumOf(marginsOf(assignment)) * length) / probeCount;
  return margins > 0 && cost > 0 ? ((overload / sumOf(job.clients.demands)) * margins) / cost : Infinity;
}

/** Overloaded clusters of a nearest plan get more facilities. With a count, the least loaded give them up. */
export function apportion(job: Job, plan: Plan): Facilities {
  const { network, clients, session } = job;
  const fixedCount = job.existingCapacities.length;
  const shares = sharesOf(job, plan);
  const clusters = groupsOf(plan.labels, countOf(plan));
  const kept = Array.from(allItems(fixedCount));
  const drawn: number[] = [];
  // Shares are rounded along the clients' order, so that what one cluster lacks goes to a neighbour.
  const order = allItems(countOf(plan)).sort((a, b) => (middleOf(clusters[a]) ?? 0) - (middleOf(clusters[b]) ?? 0));
  let owed = 0.5;
  for (const facility of order) {
    owed += shares[facility];
    const count = Math.floor(owed);
    owed -= count;
    const members = clusters[facility];
    const stays = facility >= fixedCount && count > 0 && (count === 1 || network.siteCount !== undefined);
    if (stays) kept.push(facility);
    if (count > Number(stays))
      sampleBySize(pick(clients.demands, members), count - Number(stays), session.random, (i) =>
        drawn.push(members[i]),
      );
  }
  const staying = selectFacilities(plan.facilities, kept);
  const places = network.space.near(pick(clients.rows, drawn));
  return joinFacilities(staying, network.claim(places, new Set(staying.sites)));
}

const middleOf = (members: Uint32Array): number | undefined => members[members.length >> 1];

/** By cluster: how many new facilities it should have. */
function sharesOf(job: Job, plan: Plan): Float64Array {
  const { goal, network } = job;
  const fixedCount = job.existingCapacities.length;
  const capacities = capacitiesOf(job, plan.facilities);
  const { capacity } = network.limits;
  const usual = typeof capacity === 'number' ? capacity : sumOf(capacity) / capacity.length;
  const needs = loadsOf(job, plan).map((load, facility) =>
    facility < fixedCount ? Math.max(0, load - capacities[facility]) / usual || 0 : load / usual || 0,
  );
  const sharesAt = (least: number): Float64Array =>
    needs.map((need, facility) => (facility < fixedCount ? need : Math.max(need, least)));
  if (goal.kind === 'price') return sharesAt(1);

  const quota = goal.count - fixedCount;
  let [low, high] = [0, quota];
  for (let step = 0; step < 50; step++) {
    if (sumOf(sharesAt((low + high) / 2)) > quota) high = (low + high) / 2;
    else low = (low + high) / 2;
  }
  const shares = sharesAt(low);
  const total = sumOf(shares) || 1;
  return shares.map((share) => (share * quota) / total);
}

/** Brings facilities to the goal's count, and to enough capacity for all demand where that must be served. If they
 * need no change, the same object comes back. */
export function fitGoal(job: Job, facilities: Facilities): Facilities {
  const { goal, network, clients, session } = job;
  const fixedCount = job.existingCapacities.length;
  const wanted = goal.kind === 'count' ? goal.count : facilities.sites.length;
  const fitted = wanted < facilities.sites.length ? selectFacilities(facilities, allItems(wanted)) : facilities;
  const demand = network.mayLeaveClients ? 0 : sumOf(clients.demands);
  let lacking = demand - sumOf(capacitiesOf(job, fitted));
  if (fitted.sites.length === wanted && lacking <= 0) return fitted;

  if (network.siteCount === undefined) {
    const more =
      goal.kind === 'count' ? wanted - fitted.sites.length : Math.ceil(lacking / network.capacityAt(NONE)) || 1;
    const rows = Uint32Array.from({ length: more }, () => clients.rows[session.random.below(clients.rows.length)]);
    return joinFacilities(fitted, network.space.near(rows));
  }

  const bySize = (a: number, b: number): number => network.capacityAt(a) - network.capacityAt(b) || 0;
  const free = network.freeSites(fitted);
  const spare = Array.from(pick(free, session.random.permutation(free.length))).sort(bySize);
  const sites = Array.from(fitted.sites.subarray(fixedCount));
  while (spare.length > 0 && (goal.kind === 'count' ? fixedCount + sites.length < wanted : lacking > 0)) {
    sites.push(spare.pop()!);
    lacking -= network.capacityAt(sites.at(-1)!);
  }
  if (lacking > 0) sites.sort(bySize);
  for (let i = 0; i < sites.length && lacking > 0 && spare.length > 0 && bySize(spare.at(-1)!, sites[i]) > 0; i++) {
    lacking -= bySize(spare.at(-1)!, sites[i]);
    sites[i] = spare.pop()!;
  }
  return joinFacilities(network.existing, network.atSites(Uint32Array.from(sites)));
}
