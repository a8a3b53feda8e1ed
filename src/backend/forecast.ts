// What `auto` expects of each backend for a cloud that suits the `batches` search.
import { GEOMETRIES } from '../problem/metrics.js';
import { Random } from '../problem/random.js';
import { GRID_REACH } from './backend.js';
import type { CpuBackend } from './cpu/backend.js';
import type { Probe } from './gpu/probe.js';

/** The size of a call's input; absent for one without coordinates, which runs on the CPU. */
export interface Workload {
  count: number;
  dimensions: number;
  /** The number of facilities, where it is known. */
  centres?: number;
}

const FORECAST = {
  /** A default solve passes over its sample about this often, */
  passes: 10,
  /** comparing each row with up to this many centres, */
  neighbours: 64,
  /** and the sample has at most this many rows for each centre. */
  rowsPerCentre: 1024,
  /**
   * Those products wait for memory. One is taken to cost as much as this many in a tile, on the CPU and on a device.
   */
  trainingCost: { cpu: 2, gpu: 8 },
  /** How often a solve waits for a result from the device. */
  waits: 12,
  /** The seconds to open a device and compile for it, and to begin on one that is open. */
  start: { cold: 0.5, warm: 0.03 },
  /** The device must promise to be this many times as fast, as all of this is rough. */
  margin: 2,
  /** No thread is slower than this, in products a second. It spares small inputs any measuring. */
  slowestThread: 4e9,
};

function productsOf({ count, dimensions, centres = Math.sqrt(count) / 4 }: Workload): {
  training: number;
  last: number;
} {
  const rows = Math.min(count, FORECAST.rowsPerCentre * centres);
  return {
    training: FORECAST.passes * rows * Math.min(centres, FORECAST.neighbours) * dimensions,
    last: count * centres * dimensions,
  };
}

function cpuSeconds(workload: Workload, productsPerSecond: number): number {
  const { training, last } = productsOf(workload);
  return (FORECAST.trainingCost.cpu * training + last) / productsPerSecond;
}

const startOf = (isWarm: boolean): number => FORECAST.start[isWarm ? 'warm' : 'cold'];

export const slowestCpuRate = (threads: number): number => threads * FORECAST.slowestThread;

/** Whether a device of infinite speed would be chosen. If not, none is opened. */
export function couldPay(workload: Workload, cpuRate: number, isWarm: boolean): boolean {
  return cpuSeconds(workload, cpuRate) > FORECAST.margin * startOf(isWarm);
}

export function pays(workload: Workload, cpuRate: number, probe: Probe, isWarm: boolean): boolean {
  const { training, last } = productsOf(workload);
  const gpuSeconds =
    startOf(isWarm) +
    FORECAST.waits * probe.waitSeconds +
    (4 * workload.count * workload.dimensions) / probe.uploadBytesPerSecond +
    (FORECAST.trainingCost.gpu * training) / probe.productsPerSecond +
    last / probe.codedProductsPerSecond[probe.variant]!;
  return cpuSeconds(workload, cpuRate) > FORECAST.margin * gpuSeconds;
}

/** Products a second on one thread, in the search that compares all pairs. The first runs are not yet optimised. */
export function measureThread(cpu: CpuBackend): Promise<number> {
  const [count, centreCount, dimensions, runs] = [256, 256, 128, 8];
  const random = new Random(1);
  const data = Float64Array.from({ length: (count + centreCount) * dimensions }, () => random.uniform());
  const points = { data: data.subarray(0, count * dimensions), dimensions };
  const centres = { data: data.subarray(count * dimensions), dimensions };
  const grid = { origin: new Float64Array(dimensions), scale: GRID_REACH / Math.sqrt(dimensions) };
  return cpu.arena.scope(async () => {
    const resident = await cpu.attach({
      points,
      weights: new Float64Array(count),
      geometry: GEOMETRIES.euclidean,
      grid,
    });
    let least = Infinity;
    for (let run = 0; run < runs; run++) {
      const started = performance.now();
      await resident.nearest(centres, { accuracy: 'exact' });
      least = Math.min(least, (performance.now() - started) / 1000);
    }
    // A browser's clock may be too coarse to see one run.
    return (count * centreCount * dimensions) / Math.max(least, 1e-4);
  });
}
