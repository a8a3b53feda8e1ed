// The loop over k of Algorithms 4 and 5, and the k-median oracle that it calls (Lemma 5.3).
import { NONE } from '../../backend/backend.js';
import type { Session } from '../../backend/session.js';
import { allItems, groupByLabel, pick } from '../../problem/groups.js';
import { fitCount } from '../layout/fit-count.js';
import { layOut } from '../layout/layout.js';
import { gatherPart } from '../searches/parts/gather.js';
import { runRound } from '../searches/parts/round.js';
import type { Layout, Space } from '../spaces/space.js';
import { seedOf } from './approx.js';
import { type Coreset, enumerate, MOST_ENUMERATED } from './enumerate.js';
import { fixedGoal } from '../searches/parts/goals.js';
import { PARTS } from '../searches/parts/parameters.js';

/** The local search's budget for one k. Each k goes on from the solution for the one before. */
const WORK_PER_CLIENT = 4000;
const WORK_PER_COORDINATE = 60;
/** The share of ε by which the medians of an enumeration may be off. */
const MEDIAN_SHARE = 0.1;

export interface MedianRequest {
  price: number;
  epsilon: number;
  /** No k is tried whose price alone is above this. */
  limit: number;
}

export interface BestMedians {
  layout: Layout;
  /** k · price + cost. */
  value: number;
  /** `enumerated` if every k was; `unfinished` if time ran out. */
  outcome: 'enumerated' | 'searched' | 'unfinished';
}

/**
 * The least k · price + cost over all k. The loop runs downwards and passes over each k that cannot win:
 * fewer facilities never connect more cheaply, so the cost found for one k bounds that of all below it.
 */
export async function bestOverK(
  session: Session,
  space: Space,
  { price, epsilon, limit }: MedianRequest,
): Promise<BestMedians> {
  const { run } = session;
  const { weights } = space;
  const clients = allItems(weights.length).filter((client) => weights[client] > 0);
  const enumerated = (coreset: Coreset): ReturnType<typeof enumerate> =>
    run.stage('enumerate', () => enumerate(run, space, coreset, MEDIAN_SHARE * epsilon));
  // A few clients are their own coreset, for every k.
  const ofAll =
    clients.length <= MOST_ENUMERATED ? await enumerated({ clients, weights: pick(weights, clients) }) : undefined;
  let layout = await seedOf(session, space, price);
  const best: BestMedians = { layout, value: Infinity, outcome: 'enumerated' };

  const solveFor = async (k: number): Promise<void> => {
    layout = await run.stage('assign', () => fitCount(session, space, layout, k));
    const coreset = ofAll ? undefined : smallCoreset(session, space, layout, epsilon);
    const facilitiesFor = coreset ? await enumerated(coreset) : ofAll;
    if (!facilitiesFor) best.outcome = 'searched';
    const found = await (facilitiesFor
      ? layOut(space, facilitiesFor(k), { accuracy: 'exact' })
      : searchLocally(session, space, layout, price));
    if (found.connectionCost <= layout.connectionCost) layout = found;
    const value = layout.count * price + layout.connectionCost;
    if (value < best.value) Object.assign(best, { layout, value });
  };

  // A likely k comes first, so that there is a value to beat.
  await solveFor(layout.count);
  for (let k = Math.min(clients.length, Math.floor(Math.min(limit, best.value) / price)); k >= 1;) {
    if (run.outOfTime()) return { ...best, outcome: 'unfinished' };
    await solveFor(k);
    k = Math.min(k - 1, Math.floor((best.value - layout.connectionCost) / price));
  }
  return best;
}

/**
 * A coreset of k / ε³ clients, sampled by importance from each cluster of a rough solution, if that is few enough to
 * enumerate.
 */
function smallCoreset({ random }: Session, space: Space, layout: Layout, epsilon: number): Coreset | undefined {
  const perCluster = Math.ceil(epsilon ** -3);
  if (layout.count * perCluster > MOST_ENUMERATED) return undefined;
  const clusters = groupByLabel(
    layout.labels.map((label, client) => (space.weights[client] > 0 ? label : NONE)),
    layout.count,
  );
  return gatherPart(space, layout, clusters, allItems(layout.count), perCluster, random.uint32());
}

/** The default method's search on the whole space as one part, at a fixed count. */
async function searchLocally(session: Session, space: Space, layout: Layout, price: number): Promise<Layout> {
  const work = (clients: number, dimensions: number): number =>
    clients * (WORK_PER_CLIENT + WORK_PER_COORDINATE * dimensions);
  return (
    await runRound(session, space, layout, {
      goal: fixedGoal(price),
      leeway: 0,
      clientsPerFacility: PARTS.stages.default.clientsPerFacility,
      isCoarse: false,
      kappa: Infinity,
      temperature: [0, 0],
      work,
      onProgress: () => undefined,
    })
  ).layout;
}
