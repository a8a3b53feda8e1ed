// The last means of making a plan feasible, and the error if none works.
import { NONE } from '../../../backend/backend.js';
import { UflError } from '../../../problem/errors.js';
import { allItems, groupsOf, pick, sumOf } from '../../../problem/groups.js';
import { facilitiesText, plain } from '../../constraints/feasibility.js';
import { selectClients } from '../../constraints/network.js';
import { joinFacilities, selectFacilities } from '../../layout/layout.js';
import { capacitiesOf, countOf, type Job, loadsOf, type Plan, scoreOf } from './plan.js';

/** A client that needs a new facility lists this many of the places on offer. */
const PLACES_LISTED = 16;
/** The most places on offer at a time. */
const PLACES_PER_PASS = 2000;

/** At a price: opens facilities for the clients that are out of reach or overload theirs, as long as places are left. */
export async function openForStranded(job: Job, start: Plan): Promise<Plan> {
  const { network, clients, session } = job;
  let plan = evictOverloads(job, start);
  for (
    let left = unservedOf(plan), before = Infinity;
    left.length > 0 && left.length < before;
    left = unservedOf(plan)
  ) {
    before = left.length;
    const { rows, demands } = selectClients(clients, left);
    const drawn = pick(
      rows,
      session.random.permutation(rows.length).subarray(0, Math.max(PLACES_PER_PASS, rows.length >> 4)),
    );
    const places =
      network.siteCount === undefined ? network.space.near(drawn) : network.atSites(network.freeSites(plan.facilities));
    const { facilities, distances } = await network.ground.rank(rows, places, {
      width: PLACES_LISTED,
      reach: network.reach,
    });

    const rooms = network.capacitiesOf(places, new Float64Array(0));
    const numbers = new Map<number, number>();
    for (const i of allItems(left.length).sort((a, b) => demands[b] - demands[a])) {
      const fitting = allItems(PLACES_LISTED)
        .map((rank) => i * PLACES_LISTED + rank)
        .filter((entry) => rooms[facilities[entry]] >= demands[i]);
      const entry = fitting.find((entry) => numbers.has(facilities[entry])) ?? fitting.at(0);
      if (entry === undefined) continue;
      const place = facilities[entry];
      if (!numbers.has(place)) numbers.set(place, countOf(plan) + numbers.size);
      rooms[place] -= demands[i];
      plan.labels[left[i]] = numbers.get(place)!;
      plan.distances[left[i]] = distances[entry];
    }
    const tolls = new Float64Array(countOf(plan) + numbers.size);
    tolls.set(plan.tolls);
    plan = {
      ...plan,
      tolls,
      facilities: joinFacilities(plan.facilities, selectFacilities(places, [...numbers.keys()])),
    };
  }
  return plan;
}

const unservedOf = ({ labels }: Plan): Uint32Array =>
  allItems(labels.length).filter((client) => labels[client] === NONE);

/** Leaves the farthest clients of each overloaded facility unserved. */
export function evictOverloads(job: Job, plan: Plan): Plan {
  const capacities = capacitiesOf(job, plan.facilities);
  const loads = loadsOf(job, plan);
  const [labels, distances] = [plan.labels.slice(), plan.distances.slice()];
  groupsOf(plan.labels, countOf(plan)).forEach((members, facility) => {
    if (loads[facility] <= capacities[facility]) return;
    let room = capacities[facility];
    for (const client of members.sort((a, b) => distances[a] - distances[b])) {
      if (job.clients.demands[client] <= room) room -= job.clients.demands[client];
      else [labels[client], distances[client]] = [NONE, Infinity];
    }
  });
  return { ...plan, labels, distances };
}

export function notFound(job: Job, plan: Plan): UflError {
  const { network, goal, clients, session } = job;
  const { overload, stranded } = scoreOf(job, plan);
  const { maxDistance } = network.limits;
  const faults: string[] = [];
  if (stranded > 0) {
    const row = network.inputs[plan.distances.findIndex((distance) => distance === Infinity || distance > maxDistance)];
    const where = maxDistance < Infinity ? `within maxDistance ${maxDistance}` : 'that may serve them';
    faults.push(
      `left ${stranded} of the ${plan.labels.length} clients, such as that of row ${row}, without a facility ${where}`,
    );
  }
  if (overload > 0) {
    const held = plain(sumOf(capacitiesOf(job, plan.facilities)));
    faults.push(
      `put a demand of ${plain(overload)} above the capacities, with ${plain(sumOf(clients.demands))} to fit into ${held}`,
    );
  }
  const cause = session.run.stoppedEarly ? 'The time ran out before a solution was found' : 'No solution was found';
  const subject = goal.kind === 'count' ? ` with ${facilitiesText(goal.count)}` : '';
  return new UflError(
    'infeasible',
    `${cause}${subject}, but it is not proven that there is none. The best attempt ${faults.join(', and ')}. ` +
      `Loosen a limit${goal.kind === 'count' ? ', raise k' : ''} or give a penalty.`,
  );
}
