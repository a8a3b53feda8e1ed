// The trainer of the `batches` search on the device.
import type { Epoch, ClusterStatistics, Trainer } from '../../trainer.js';
import { type Call, withJob } from '../job.js';
import { DeviceEpoch } from './epoch.js';
import type { DeviceSample } from './sample.js';
import type { Range } from './steps.js';

export class GpuTrainer implements Trainer {
  /** The first row of the next batch. */
  private cursor = 0;

  constructor(
    private readonly call: Call,
    private readonly sample: DeviceSample,
    private readonly pointCount: number,
  ) {}

  train(epoch: Epoch): Promise<ClusterStatistics> {
    return withJob(this.call, async (job) => {
      const work = new DeviceEpoch(job, this.sample, epoch);
      await work.begin();
      const last = epoch.batches[epoch.batches.length - 1];
      for (const [index, batch] of epoch.batches.slice(0, -1).entries()) {
        if (this.call.run.outOfTime()) break;
        if (batch.relists && index > 0) await work.listNeighbours();
        await work.train(this.nextRange(batch.size), batch);
      }
      if (last.relists && epoch.batches.length > 1) await work.listNeighbours();
      const statistics = await work.gatherStatistics(this.nextRange(last.size), last, last.size === this.pointCount);
      epoch.onProgress?.(1);
      return statistics;
    });
  }

  private nextRange(size: number): Range {
    const { count } = this.sample;
    // The last batch of a pass overlaps the one before, so that every row has its turn.
    const first = Math.min(this.cursor, count - size);
    this.cursor = (first + size) % count;
    return { first, end: first + size };
  }
}
