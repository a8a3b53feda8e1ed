// Divides a call's work between the device and the CPU. Each result from the device costs a wait, 100 ms in Firefox,
// so a cloud in many dimensions has a ration of waits. Once that is used up, the CPU takes what it can do quickly.
import { allItems, sumOf } from '../problem/groups.js';
import { rowCount } from '../problem/points.js';
import type { Assignment } from '../problem/types.js';
import type {
  Backend,
  Centres,
  Cloud,
  LinearMap,
  MedianSums,
  NearestRequest,
  NearestTwo,
  Resident,
} from './backend.js';
import type { CpuBackend } from './cpu/backend.js';
import { CpuTrainer } from './cpu/trainer.js';
import type { GpuCall } from './gpu/index.js';
import type { Epoch, Trainer, TrainingSample } from './trainer.js';

const DIVISION = {
  /** From this many dimensions on, a cloud has a ration. */
  manyDimensions: 16,
  /** The waits of a ration. The last is kept for exact labels. */
  waits: 12,
  /** The CPU does this many products in about the time of one slow wait. */
  quickProducts: 4e9,
  /** With so few centres, a search on the CPU costs no more than measuring the labels that the device would send. */
  fewCentres: 4,
  /** A shader sorts a list of nearest centres one entry at a time, which is too slow for a longer one. */
  longestList: 256,
  /** Each level of a hierarchy waits several times. With fewer products over all pairs, the CPU is done by then. */
  leastProductsForNets: 2 ** 24,
};

/** `deviceFor` says whether a cloud goes to the device, which it may open only then. */
export function divideWork(
  cpu: CpuBackend,
  current: () => GpuCall | undefined,
  deviceFor: (cloud: Cloud) => Promise<GpuCall | undefined>,
): Backend {
  let isRationed = false;
  return {
    get name() {
      return current() ? 'gpu' : 'cpu';
    },
    stats: () => current()?.stats(),
    get device() {
      return current();
    },
    async attach(cloud) {
      const gpu = await deviceFor(cloud);
      if (!gpu) return cpu.attach(cloud);
      if (!cloud.grid && cloud.points.dimensions < DIVISION.manyDimensions) return gpu.attach(cloud);
      isRationed = true;
      return new DividedResident(cpu, gpu, cloud, await gpu.attach(cloud));
    },
    withBalls(items, norm, use) {
      const isLarge = rowCount(items) * items.data.length >= DIVISION.leastProductsForNets;
      const gpu = isLarge && !isRationed ? current() : undefined;
      return (gpu ?? cpu).withBalls(items, norm, use);
    },
  };
}

class DividedResident implements Resident {
  readonly mostTrainingRows?: number;
  private readonly waitsBefore: number;

  constructor(
    private readonly cpu: CpuBackend,
    private readonly gpu: GpuCall,
    private readonly cloud: Cloud,
    private readonly onDevice: Resident,
  ) {
    this.mostTrainingRows = onDevice.mostTrainingRows;
    this.waitsBefore = gpu.stats().readBacks;
  }

  project(map: LinearMap, target: Float32Array): Promise<void> {
    return this.onDevice.project(map, target);
  }

  async nearest(centres: Centres, request: NearestRequest): Promise<Assignment> {
    return (await this.searcherFor(centres, request)).nearest(centres, request);
  }

  async nearestFew(centres: Centres, width: number): Promise<Assignment> {
    const resident = width <= DIVISION.longestList ? this.onDevice : await this.cpu.attach(this.cloud);
    return resident.nearestFew(centres, width);
  }

  async nearestTwo(centres: Centres): Promise<NearestTwo> {
    return (await this.searcherFor(centres, { accuracy: 'close' })).nearestTwo(centres);
  }

  async medianSums(centres: Centres, hints?: Uint32Array): Promise<MedianSums> {
    const searcher = await this.searcherFor(centres, { accuracy: hints ? 'local' : 'close', hints });
    return searcher.medianSums(centres, hints);
  }

  async weightedMeans(labels: Uint32Array, weiszfeldWeights: Float64Array, count: number): Promise<Centres> {
    const resident = this.waitsLeft > 1 ? this.onDevice : await this.cpu.attach(this.cloud);
    return resident.weightedMeans(labels, weiszfeldWeights, count);
  }

  /** A small input asks for many short epochs. The CPU takes over from the device when the ration is nearly gone. */
  withTrainer<Result>(sample: TrainingSample, use: (trainer: Trainer) => Promise<Result>): Promise<Result> {
    const { cpu, cloud } = this;
    let onCpu: Trainer | undefined;
    let isTakeoverQuick = true;
    const spareEpochs = (): number => (onCpu || isTakeoverQuick ? Infinity : this.waitsLeft - 1);
    const divided = (onDevice: Trainer): Trainer => ({
      get spareEpochs() {
        return spareEpochs();
      },
      train: async (epoch) => {
        if (onCpu) return onCpu.train(epoch);
        isTakeoverQuick = productsOfTakeover(sample, epoch) <= DIVISION.quickProducts;
        if (this.waitsLeft > 1 || !isTakeoverQuick) return onDevice.train(epoch);
        onCpu = await CpuTrainer.open(cpu, cloud, { ...sample, labels: undefined });
        const count = rowCount(epoch.centres);
        return onCpu.train({ ...epoch, successors: { starts: Uint32Array.of(0, count), members: allItems(count) } });
      },
    });
    return cpu.arena.scope(() => this.onDevice.withTrainer!(sample, (onDevice) => use(divided(onDevice))));
  }

  private get waitsLeft(): number {
    return DIVISION.waits - (this.gpu.stats().readBacks - this.waitsBefore);
  }

  private async searcherFor(centres: Centres, { accuracy, hints }: NearestRequest): Promise<Resident> {
    const { points, grid } = this.cloud;
    const count = rowCount(centres);
    // A `local` search draws on the hints of adjacent rows, and in a cloud with a grid those are not near in space.
    const isNoGain = grid !== undefined && (accuracy === 'local' || count <= DIVISION.fewCentres);
    const isQuick = (!grid && hints !== undefined) || points.data.length * count <= DIVISION.quickProducts;
    const isRationGone = this.waitsLeft <= (accuracy === 'exact' ? 0 : 1);
    return isNoGain || (isQuick && isRationGone) ? this.cpu.attach(this.cloud) : this.onDevice;
  }
}

/** The labels stay on the device, so the CPU would first compare all pairs. */
function productsOfTakeover({ rows }: TrainingSample, { centres, batches, neighbours }: Epoch): number {
  const count = rowCount(centres);
  const pairs = sumOf(batches.map(({ first, end, isDense }) => (end - first) * (isDense ? count : neighbours)));
  return (rows.length * count + pairs) * centres.dimensions;
}
