// The host's side of assembly/capacity: it writes a plan and its lists into the module, and reads the best plan back.
import { NONE } from '../../../backend/backend.js';
import { compileWasm } from '../../../backend/wasm.js';
import { base64 } from '../../../generated/capacity-wasm.js';
import { allItems, sumOf } from '../../../problem/groups.js';
import type { Lists } from '../../spaces/rankers/ranker.js';
import { selectFacilities } from '../../layout/layout.js';
import type { Facilities } from '../../spaces/space.js';
import { CAPACITY } from './parameters.js';
import { capacitiesOf, countOf, type Job, overreach, type Plan, priceAt } from './priced-layout.js';

interface Kernels {
  memory: WebAssembly.Memory;
  reserve(bytes: number): number;
  reset(): void;
  begin(task: number, seed: number): void;
  resume(tuning: number): void;
  settle(fine: number): void;
  runTrials(untilWork: number, temperature: number, movesSites: boolean): void;
  keepIfBest(): void;
  workSpent(): number;
}

/** Steps of work between two looks at the clock and the signals. */
const SLICE = 5e5;

let compiled: Promise<WebAssembly.Module> | undefined;
const instances = new WeakMap<object, Kernels>();

export class Annealer {
  /** What the mean client would lose at its second facility: the unit of temperatures and fines. */
  private readonly margin: number;
  private readonly meanDemand: number;
  private readonly addresses: { labels: number; isOpen: number; tuning: number };

  /** `sites` start with the plan's facilities. */
  static async load(job: Job, plan: Plan, sites: Facilities, lists: Lists): Promise<Annealer> {
    compiled ??= compileWasm(base64);
    const wasm =
      instances.get(job.session) ?? ((await WebAssembly.instantiate(await compiled)).exports as unknown as Kernels);
    instances.set(job.session, wasm);
    return new Annealer(wasm, job, plan, sites, lists);
  }

  private constructor(
    private readonly wasm: Kernels,
    private readonly job: Job,
    private readonly plan: Plan,
    private readonly sites: Facilities,
    private readonly lists: Lists,
  ) {
    const { weights, demands } = job.clients;
    const { maxDistance, penalty } = job.network.limits;
    const fixedCount = job.existingCapacities.length;
    const prices = Float64Array.from(sites.sites, (site, index) => (index < fixedCount ? 0 : priceAt(job, site)));
    this.meanDemand = sumOf(demands) / demands.length || 1;
    this.margin = meanMargin(job, lists, countOf(plan));

    // Breaking a limit must cost more than anything that it could save.
    const dearest = lists.distances.reduce(
      (most, distance) => (distance < Infinity && distance > most ? distance : most),
      0,
    );
    const dearestPrice = prices.reduce((most, price) => Math.max(most, price), 0);
    const breach = 1e3 * (dearestPrice + sumOf(weights) * (penalty < Infinity ? penalty : dearest) || 1);
    const costs = new Float64Array(lists.distances.length);
    for (let entry = 0; entry < costs.length; entry++) {
      const distance = lists.distances[entry];
      costs[entry] = weights[Math.floor(entry / lists.width)] * distance + breach * overreach(distance, maxDistance);
    }
    const fallbacks = weights.map((weight, client) =>
      penalty < Infinity ? weight * penalty : 2 * breach * (1 + demands[client] / this.meanDemand),
    );

    wasm.reset();
    const siteCount = sites.sites.length;
    const labels = this.write(plan.labels);
    const isOpen = this.write(new Uint8Array(siteCount).fill(1, 0, countOf(plan)));
    const capacities = Float64Array.from([...capacitiesOf(job, sites).map(this.finite), Number.MAX_VALUE]);
    const arrays = [lists.facilities, costs, demands, fallbacks, capacities, prices].map((array) => this.write(array));
    const sizes = [weights.length, siteCount, lists.width, fixedCount, Number(job.goal.kind === 'count')];
    wasm.begin(this.write(Uint32Array.from([...sizes, ...arrays, labels, isOpen])), job.session.random.uint32());
    this.addresses = { labels, isOpen, tuning: this.write(this.tuning(breach)) };
    wasm.resume(this.addresses.tuning);
    wasm.settle((CAPACITY.trials.mostFine * this.margin) / this.meanDemand);
  }

  /** Runs trials while the temperature, in units of the margin, goes from the first temperature to the second. */
  async cool(work: number, [firstTemperature, lastTemperature]: [number, number], movesSites: boolean): Promise<void> {
    const { wasm } = this;
    const { run } = this.job.session;
    const start = wasm.workSpent();
    for (let done = 0; done < work; done = wasm.workSpent() - start) {
      const temperature = firstTemperature + ((lastTemperature - firstTemperature) * done) / work;
      wasm.runTrials(start + done + Math.min(SLICE, work / 32), temperature * this.margin, movesSites);
      await run.checkpoint();
      if (run.outOfTime()) break;
    }
    wasm.keepIfBest();
  }

  /** The best plan so far. */
  result(): Plan {
    const { lists, plan, sites } = this;
    const { buffer } = this.wasm.memory;
    const isOpen = new Uint8Array(buffer, this.addresses.isOpen, sites.sites.length);
    const open = allItems(isOpen.length).filter((site) => isOpen[site]);
    const numbers = new Uint32Array(isOpen.length + 1).fill(NONE);
    open.forEach((site, facility) => (numbers[site] = facility));
    const chosen = new Uint32Array(buffer, this.addresses.labels, plan.labels.length);
    const distances = Float64Array.from(chosen, (site, client) =>
      numbers[site] === NONE ? Infinity : lists.distances[lists.facilities.indexOf(site, client * lists.width)],
    );
    const labels = Uint32Array.from(chosen, (site) => numbers[site]);
    // A new facility takes over the mean multiplier of its clients.
    const [sums, sizes] = [0, 1].map(() => new Float64Array(open.length));
    labels.forEach((label, client) => {
      if (label === NONE) return;
      sums[label] += plan.multipliers[plan.labels[client]] ?? 0;
      sizes[label]++;
    });
    const multipliers = Float64Array.from(
      open,
      (site, facility) => plan.multipliers[site] ?? (sums[facility] / sizes[facility] || 0),
    );
    return { facilities: selectFacilities(sites, open), labels, distances, multipliers };
  }

  /** No site needs room for more than all demand, and sums of capacities must stay finite. */
  private readonly finite = (capacity: number): number =>
    Math.min(capacity, 2 * this.meanDemand * this.job.clients.demands.length);

  private tuning(breach: number): Float64Array {
    const { trials } = CAPACITY;
    const { margin, meanDemand } = this;
    const { hasCapacities, mayLeaveClients } = this.job.network;
    return Float64Array.of(
      (trials.leastFine * margin) / meanDemand,
      (trials.mostFine * margin) / meanDemand,
      trials.fineGrowth,
      breach / meanDemand,
      hasCapacities ? trials.kickShare : 0,
      trials.farShare,
      trials.doubleShare,
      trials.recentreSlack * margin,
      trials.sitesPerDescent,
      trials.workPerDescent,
      Number(!mayLeaveClients),
    );
  }

  private write(array: Uint8Array | Uint32Array | Float64Array): number {
    const address = this.wasm.reserve(array.byteLength) >>> 0;
    new Uint8Array(this.wasm.memory.buffer).set(
      new Uint8Array(array.buffer, array.byteOffset, array.byteLength),
      address,
    );
    return address;
  }
}

/** A client with under two open facilities in its list counts with the distance of its last site. */
function meanMargin({ clients: { weights } }: Job, { width, facilities, distances }: Lists, openCount: number): number {
  let sum = 0;
  for (let client = 0; client < weights.length; client++) {
    let first = NaN;
    let last = 0;
    for (let entry = client * width; entry < (client + 1) * width && facilities[entry] !== NONE; entry++) {
      last = distances[entry];
      if (facilities[entry] >= openCount) continue;
      if (!Number.isNaN(first)) break;
      first = last;
    }
    sum += weights[client] * (last - (first || 0) || last);
  }
  return (sum || sumOf(weights)) / weights.length;
}
