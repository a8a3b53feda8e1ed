// One pass of the paper's Algorithm 4 over a layout: split it, solve each part in the projected space, lift the result.
import { NONE } from '../../../backend/backend.js';
import type { PartResult, PartTask } from '../../../backend/part-task.js';
import type { Session } from '../../../backend/session.js';
import { groupByLabel, membersOf, pick, sumOf } from '../../../problem/groups.js';
import { layOut } from '../../layout/layout.js';
import { gatherPart, splitLayout } from './split.js';
import type { Findings, Layout, Part, PartView, Space, View } from '../../spaces/space.js';
import { PARTS } from './parameters.js';

export interface RoundPlan extends Pick<PartTask, 'price' | 'keepCount' | 'heat'> {
  kappa?: number;
  /** The budget of all parts together, given how many clients they hold and in how many dimensions. */
  work(clients: number, dimensions: number): number;
  onProgress(fraction: number): void;
}

export interface RoundResult {
  layout: Layout;
  /** The facilities of the old layout, by part. */
  parts: Uint32Array[];
  dimensions: number;
}

/** What is kept of a part while it is searched. */
interface Ticket extends Pick<Part, 'facilities' | 'clients'>, Pick<PartView, 'siteIds' | 'scale'> {
  weights?: Float64Array;
}

export async function runRound(session: Session, space: Space, layout: Layout, plan: RoundPlan): Promise<RoundResult> {
  const { cpu, run } = session;
  const view = await run.stage('decompose', () => space.view(layout));
  const parts = await run.stage('decompose', () => splitLayout(session, layout, view, plan.price, plan.kappa));
  return cpu.arena.scope(async () => {
    const findings = await run.stage('search', () => searchParts(session, space, layout, view, parts, plan));
    const facilities = await run.stage('lift', () => view.lift(findings));
    const next = await run.stage('assign', () =>
      layOut(space, facilities, { accuracy: 'local', hints: findings.labels }),
    );
    return { layout: next, parts, dimensions: view.dimensions };
  });
}

/** The findings' arrays by client lie in the arena. */
async function searchParts(
  { cpu, random, run }: Session,
  space: Space,
  layout: Layout,
  view: View,
  parts: Uint32Array[],
  plan: RoundPlan,
): Promise<Findings> {
  const clusters = groupByLabel(layout.labels, layout.count, cpu.arena.take(Uint32Array, layout.labels.length));
  const sizeOf = (facilities: Uint32Array): number =>
    facilities.reduce(
      (sum, facility) => sum + Math.min(view.clientsPerFacility, membersOf(clusters, facility).length),
      0,
    );
  // The largest go first, so that the threads end together.
  const queue = parts
    .map((facilities) => ({ facilities, size: sizeOf(facilities), seed: random.uint32() }))
    .sort((a, b) => b.size - a.size);
  const size = sumOf(queue.map((entry) => entry.size));
  const work = plan.work(size, view.dimensions);
  const fixedCount = space.existing.sites.length;
  const tickets = new Array<Ticket>(queue.length);

  const taskOf = async (index: number): Promise<PartTask> => {
    const { facilities, seed } = queue[index];
    const part = gatherPart(space, layout, clusters, facilities, view.clientsPerFacility, seed);
    const { siteIds, scale, sites, ...geometry } = await view.describe(part);
    tickets[index] = {
      facilities,
      clients: part.clients,
      siteIds,
      scale,
      weights: view.needsPulls ? part.weights.slice() : undefined,
    };
    const prices = space.sitePrices && siteIds && pick(space.sitePrices, siteIds).map((price) => price * scale);
    return {
      ...geometry,
      sites: sites && { ...sites, prices },
      weights: part.weights,
      labels: part.labels,
      distances: scale === 1 ? part.distances : part.distances.map((distance) => distance * scale),
      facilityCount: facilities.length,
      fixedCount: facilities.filter((facility) => facility < fixedCount).length,
      price: plan.price * scale,
      keepCount: plan.keepCount,
      heat: plan.heat,
      tuning: PARTS.region,
      seed,
      work: part.clients.length > 0 ? (work * queue[index].size) / size : 0,
    };
  };
  if (queue.length > 1) cpu.pool.expect(work, run);
  const results = await cpu.pool.searchParts(queue.length, taskOf, run, (done) => plan.onProgress(done / queue.length));
  return mergeResults({ cpu, layout, view, fixedCount }, tickets, results);
}

interface Merge {
  cpu: Session['cpu'];
  layout: Layout;
  view: View;
  fixedCount: number;
}

async function mergeResults(
  { cpu: { arena, run }, layout, view, fixedCount }: Merge,
  tickets: Ticket[],
  results: PartResult[],
): Promise<Findings> {
  const { dimensions } = view;
  const count = sumOf(results.map(({ isOpen }) => sumOf(isOpen)));
  const origins = new Uint32Array(count);
  const sites = new Uint32Array(count).fill(NONE);
  const positions = new Float64Array(count * dimensions);
  const labels = arena.take(Uint32Array, layout.labels.length).fill(NONE);
  const pulls = view.needsPulls ? arena.take(Float64Array, labels.length).fill(0) : undefined;
  let next = fixedCount;
  for (const [index, result] of results.entries()) {
    await run.checkpoint();
    const { facilities, clients, weights, siteIds, scale } = tickets[index];
    const numbers = new Uint32Array(result.isOpen.length);
    for (let local = 0; local < numbers.length; local++) {
      if (!result.isOpen[local]) continue;
      const number = (numbers[local] = facilities[local] < fixedCount ? facilities[local] : next++);
      origins[number] = facilities[local] ?? facilities[0];
      if (siteIds) sites[number] = siteIds[result.sites[local]];
      for (let axis = 0; axis < dimensions; axis++)
        positions[number * dimensions + axis] = result.positions[local * dimensions + axis];
    }
    for (let i = 0; i < clients.length; i++) labels[clients[i]] = numbers[result.labels[i]];
    // Only ratios of pulls matter, so a floor far below any other distance does for a client at its facility.
    const floor = (1e-20 * sumOf(result.distances)) / clients.length || scale;
    if (pulls && weights)
      for (let i = 0; i < clients.length; i++) pulls[clients[i]] = weights[i] / (result.distances[i] + floor);
  }
  return { origins, sites, positions, labels, pulls };
}
