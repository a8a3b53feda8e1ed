// The facilities among which each client chooses.
import { NONE } from '../../../backend/backend.js';
import { allItems, pick, sumOf } from '../../../problem/groups.js';
import { emptyLists, type Lists } from '../../spaces/rankers/ranker.js';
import { selectFacilities } from '../../layout/layout.js';
import { capacitiesOf, countOf, type Job, loadsOf, type Plan } from './priced-layout.js';

/** No client's demand counts for more than this many times the usual, for its weight, when it ranks facilities. */
const MOST_RATE = 1e3;

/**
 * The plan's facilities that suit each client best at their multipliers. Its own is always among them. With `pins`, a client
 * whose own would not be gets no other: it was sent over a gap between groups of facilities, which multipliers would undo.
 */
export async function listOpen(job: Job, plan: Plan, wanted: number, pins = false): Promise<Lists> {
  const { network, clients, reach } = job;
  const width = Math.max(1, Math.min(wanted, countOf(plan)));
  const multipliers = plan.multipliers.some((multiplier) => multiplier > 0)
    ? { byFacility: levelMultipliers(plan), rates: ratesOf(job) }
    : undefined;
  const lists = await network.ground.rank(clients.rows, plan.facilities, { width, reach, multipliers });
  const { facilities, distances } = lists;
  const keyOf = (client: number, facility: number, distance: number): number =>
    distance + (multipliers ? multipliers.byFacility[facility] * multipliers.rates[client] : 0);
  for (let client = 0; client < plan.labels.length; client++) {
    const own = plan.labels[client];
    if (own === NONE) continue;
    let entry = client * width;
    while (entry < (client + 1) * width - 1 && facilities[entry] !== own && facilities[entry] !== NONE) entry++;
    const isLeftOut = facilities[entry] !== own && facilities[entry] !== NONE;
    // One that is left out only by a tie lies over no gap.
    if (
      pins &&
      isLeftOut &&
      keyOf(client, own, plan.distances[client]) > keyOf(client, facilities[entry], distances[entry])
    ) {
      entry = client * width;
      facilities.fill(NONE, entry, entry + width);
      distances.fill(Infinity, entry, entry + width);
    }
    facilities[entry] = own;
    distances[entry] = plan.distances[client];
  }
  return lists;
}

/** Facilities at one place rank by their mean multiplier. Otherwise all clients there would list the same cheapest few. */
function levelMultipliers({ facilities: { centres }, multipliers }: Plan): Float64Array {
  if (centres.dimensions === 0) return multipliers;
  const compare = (a: number, b: number): number => {
    let difference = 0;
    for (let axis = 0; axis < centres.dimensions && difference === 0; axis++)
      difference = centres.data[a * centres.dimensions + axis] - centres.data[b * centres.dimensions + axis];
    return difference;
  };
  const order = allItems(multipliers.length).sort(compare);
  const levelled = multipliers.slice();
  for (let first = 0, end = 1; end <= order.length; end++) {
    if (end < order.length && compare(order[first], order[end]) === 0) continue;
    const together = order.subarray(first, end);
    const mean = sumOf(pick(multipliers, together)) / together.length;
    for (const facility of together) levelled[facility] = mean;
    first = end;
  }
  return levelled;
}

function ratesOf({ clients: { weights, demands } }: Job): Float64Array {
  const most = (MOST_RATE * sumOf(demands)) / sumOf(weights);
  const rates = new Float64Array(weights.length);
  for (let client = 0; client < rates.length; client++)
    rates[client] = Math.min(most, demands[client] / weights[client]);
  return rates;
}

/** Each client's nearest facilities among those with room for a usual client, or else with most room. */
export async function listRoomy(job: Job, plan: Plan, width: number): Promise<Lists> {
  const { network, clients, reach } = job;
  const loads = loadsOf(job, plan);
  const rooms = capacitiesOf(job, plan.facilities).map((capacity, facility) => capacity - loads[facility]);
  const mostRoom = rooms.reduce((most, room) => Math.max(most, room), 0);
  const enough = Math.min(mostRoom / 2, sumOf(clients.demands) / clients.rows.length);
  const roomy = allItems(rooms.length).filter((facility) => rooms[facility] >= enough);
  const lists = await network.ground.rank(clients.rows, selectFacilities(plan.facilities, roomy), { width, reach });
  return { ...lists, facilities: lists.facilities.map((index) => (index === NONE ? NONE : roomy[index])) };
}

/** Both lists as one, nearest first and without repeats. `offset` is added to the numbers of the second. */
export async function mergeLists({ session }: Job, first: Lists, second: Lists, offset = 0): Promise<Lists> {
  const clients = first.facilities.length / first.width;
  const merged = emptyLists(clients, first.width + second.width);
  const { width, facilities, distances } = merged;
  const append = (client: number, length: number, from: Lists, shift: number): number => {
    const start = client * width;
    const known = facilities.subarray(start, offset === 0 ? start + length : start);
    for (let entry = client * from.width; entry < (client + 1) * from.width; entry++) {
      if (from.facilities[entry] === NONE) break;
      if (known.includes(from.facilities[entry])) continue;
      let place = start + length++;
      for (; place > start && distances[place - 1] > from.distances[entry]; place--) {
        facilities[place] = facilities[place - 1];
        distances[place] = distances[place - 1];
      }
      facilities[place] = from.facilities[entry] + shift;
      distances[place] = from.distances[entry];
    }
    return length;
  };
  await session.run.inBlocks(clients, 16 * width, (from, to) => {
    for (let client = from; client < to; client++) append(client, append(client, 0, first, 0), second, offset);
  });
  return merged;
}
