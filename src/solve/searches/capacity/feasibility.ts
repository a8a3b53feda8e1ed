// The last means of making a plan feasible, and the error if none works.
import { NONE } from '../../../backend/backend.js';
import { UflError } from '../../../problem/errors.js';
import { allItems, groupsOf, pick, sumOf } from '../../../problem/groups.js';
import { facilitiesText, plain } from '../../constraints/feasibility.js';
import { selectClients } from '../../constraints/network.js';
import { joinFacilities, selectFacilities } from '../../layout/layout.js';
import { sampleBySize } from '../../layout/sample.js';
import type { Facilities } from '../../spaces/space.js';
import { alternate } from './location-allocation.js';
import { anneal } from './anneal.js';
import { CAPACITY } from './parameters.js';
import {
  better,
  capacitiesOf,
  countOf,
  isFeasible,
  type Job,
  loadsOf,
  type Plan,
  scoreOf,
  workFor,
} from './priced-layout.js';
import { reassign } from './successive-halving.js';

/** A client that needs a new facility lists this many of the places on offer. */
const PLACES_LISTED = 16;
/** The most places on offer at a time. */
const PLACES_PER_PASS = 2000;

/** Makes the plan feasible if it can. */
export async function makeFeasible(job: Job, start: Plan): Promise<Plan> {
  let plan = await openWhereNeeded(job, start);
  const work = workFor(
    { ...job, budget: CAPACITY.budgets[job.effort === 'best' ? 'best' : 'default'] },
    plan.labels.length,
  );
  for (const depth of CAPACITY.feasibility.depths) {
    if (isFeasible(job, plan)) break;
    plan = await anneal(job, plan, { rounds: 8, work, temperature: depth * CAPACITY.trials.temperature, depth });
  }
  return plan;
}

/** Repacks an overloaded plan. At a price it then opens as few more facilities as seem to be needed. */
export async function openWhereNeeded(job: Job, start: Plan): Promise<Plan> {
  const { additions, repackShare } = CAPACITY.feasibility;
  const overloadOf = (plan: Plan): number => scoreOf(job, plan).overload;
  const repack = async (plan: Plan): Promise<Plan> =>
    overloadOf(plan) > 0 ? reassign(job, plan, repackShare * workFor(job, plan.labels.length)) : plan;
  let plan = await repack(start);
  if (job.goal.kind === 'count') return plan;
  for (let turn = 0; turn < additions && overloadOf(plan) > 0 && scoreOf(job, plan).stranded === 0; turn++) {
    const grown = withMoreFacilities(job, plan, Math.ceil(2 ** turn * Math.max(0.5, countOf(plan) / 400)));
    if (countOf(grown) === countOf(plan)) break;
    plan = await repack(await alternate(job, grown, job.budget.multiplierRounds / 4));
  }
  return isFeasible(job, plan) ? plan : better(job, plan, await openForStranded(job, plan));
}

/** Adds facilities among the clients of overloaded ones. */
function withMoreFacilities(job: Job, plan: Plan, count: number): Plan {
  const { network, clients, session } = job;
  const capacities = capacitiesOf(job, plan.facilities);
  const overloads = loadsOf(job, plan).map((load, facility) => Math.max(0, load - capacities[facility]));
  const rows: number[] = [];
  const sizes = Float64Array.from(plan.labels, (label) => overloads[label] ?? 0);
  sampleBySize(sizes, count, session.random, (client) => rows.push(clients.rows[client]));
  return withAdded(plan, network.claim(network.space.near(Uint32Array.from(rows)), new Set(plan.facilities.sites)));
}

function withAdded(plan: Plan, more: Facilities): Plan {
  const multipliers = new Float64Array(countOf(plan) + more.sites.length);
  multipliers.set(plan.multipliers);
  return { ...plan, multipliers, facilities: joinFacilities(plan.facilities, more) };
}

/** Opens facilities for the clients that are out of reach or overload theirs, as long as places are left. */
async function openForStranded(job: Job, start: Plan): Promise<Plan> {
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
    plan = withAdded(plan, selectFacilities(places, [...numbers.keys()]));
  }
  return plan;
}

const unservedOf = ({ labels }: Plan): Uint32Array =>
  allItems(labels.length).filter((client) => labels[client] === NONE);

/** Leaves the farthest clients of each overloaded facility unserved. */
function evictOverloads(job: Job, plan: Plan): Plan {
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
