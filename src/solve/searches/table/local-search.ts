// The host's side of assembly/table/local-search.ts.
// A run's result depends on its order alone, so threads cannot change it.
import type { Session } from '../../../backend/session.js';
import { allItems, pick, sumOf } from '../../../problem/groups.js';
import type { Lists } from './lists.js';
import { TABLE } from './parameters.js';

/** Open sites with their clients. Costs count from the floors. */
export interface Selection {
  sites: Uint32Array;
  /** By client: its site, or -1 where it pays its penalty. */
  labels: Int32Array;
  pays: Float64Array;
  cost: number;
  /** How many needy clients have no site. */
  unserved: number;
}

/** `Order` in assembly/table/local-search.ts explains the numbers. */
export interface SearchRun {
  start: ArrayLike<number>;
  quota?: number;
  seed?: number;
  work?: number;
  temperature?: number;
  raise?: number;
  relief?: number;
  record?: number;
}

const ORDER_FIELDS = ['seed', 'quota', 'work', 'temperature', 'raise', 'relief', 'record', 'tolerance'] as const;
const STAGE = ORDER_FIELDS.length;
const SPENT = STAGE + 1;
const DONE = 4;
/** The share of all penalties together that the sums in a local search may be off by. */
const ROUNDING = 2 ** -46;

interface LocalSearch {
  address: number;
  order: Float64Array;
  isOpen: Uint8Array;
  firsts: Uint16Array;
  pays: Float64Array;
}

/** Does the runs side by side. Returns where each ended, and the operations of all. */
export function searchLocally(
  session: Session,
  lists: Lists,
  runs: SearchRun[],
): Promise<{ selections: Selection[]; spent: number }> {
  const { run } = session;
  const { arena, pool } = session.cpu;
  const tolerance = ROUNDING * sumOf(lists.clients.penalties);
  // A descent that rounding has sent in circles is cut off.
  const endless = 1e7 + 1000 * (lists.entryCount + lists.siteCount) + Math.max(...runs.map(({ work = 0 }) => work));
  return arena.scope(async () => {
    const searches = runs.map((searchRun) => setOut(session, lists, searchRun, tolerance));
    const addresses = arena.take(Uint32Array, searches.length);
    for (let busy = searches; busy.length > 0; busy = busy.filter(({ order }) => order[STAGE] !== DONE)) {
      addresses.set(busy.map(({ address }) => address));
      const hurry = run.outOfTime() || busy[0].order[SPENT] > endless;
      const values = [addresses.byteOffset, TABLE.slice, Number(hurry)];
      await pool.runKernel(
        'advanceSearches',
        { count: busy.length, itemCost: TABLE.slice, values, isCounted: false },
        run,
      );
    }
    const spent = sumOf(searches.map(({ order }) => order[SPENT]));
    run.operations += spent;
    return { selections: searches.map((search) => selectionOf(lists, search)), spent };
  });
}

function setOut({ cpu: { arena } }: Session, lists: Lists, searchRun: SearchRun, tolerance: number): LocalSearch {
  const { siteCount, stride } = lists;
  const given = { seed: 0, work: 0, temperature: 0, raise: 0, relief: 1, record: 0, ...searchRun, tolerance };
  const order = arena.take(Float64Array, STAGE + 4).fill(0);
  order.set(ORDER_FIELDS.map((name) => given[name] ?? -1));
  const [isOpen, wasBest] = [0, 1].map(() => arena.take(Uint8Array, siteCount).fill(0));
  for (let i = 0; i < searchRun.start.length; i++) isOpen[searchRun.start[i]] = 1;
  const [gains, losses, extras] = [0, 1, 2].map(() => arena.take(Float64Array, siteCount).fill(0));
  const [changed, places, openSites, candidates] = [0, 1, 2, 3].map(() => arena.take(Uint32Array, siteCount + 1));
  const [firsts, seconds] = [0, 1].map(() => arena.take(Uint16Array, stride).fill(0));
  const [pays, secondPays, penalties] = [0, 1, 2].map(() => arena.take(Float64Array, stride));
  const bySite = [isOpen, wasBest, gains, losses, extras, changed, places, openSites, candidates];
  const clientLists = [0, 1, 2, 3].map(() => arena.take(Uint32Array, stride + 1));
  const byClient = [firsts, seconds, pays, secondPays, penalties, ...clientLists];
  const arrays = [order, ...bySite, ...byClient].map((array) => array.byteOffset);
  const counters = new Array<number>(8).fill(0);
  return { address: arena.record([lists.address, ...arrays, ...counters]), order, isOpen, firsts, pays };
}

function selectionOf(lists: Lists, { isOpen, firsts, pays }: LocalSearch): Selection {
  const { clientCount, siteCount, lengths } = lists;
  const labels = new Int32Array(clientCount).fill(-1);
  for (let client = 0; client < clientCount; client++)
    if (firsts[client] < lengths[client]) labels[client] = lists.site(client, firsts[client]);
  const sites = allItems(siteCount).filter((site) => isOpen[site]);
  return priced(lists, sites, labels, pays.slice(0, clientCount));
}

export function priced(lists: Lists, sites: Uint32Array, labels: Int32Array, pays: Float64Array): Selection {
  let unserved = 0;
  for (let client = 0; client < labels.length; client++)
    if (labels[client] < 0) unserved += lists.clients.needy[client];
  return { sites, labels, pays, unserved, cost: sumOf(pick(lists.prices, sites)) + sumOf(pays) };
}

export function isBetter(selection: Selection, other: Selection): boolean {
  return selection.unserved === other.unserved ? selection.cost < other.cost : selection.unserved < other.unserved;
}
