// The trainer of the `batches` search on the device.
import { type Epoch, type ClusterStatistics, type Trainer, trainUntilLast } from '../../trainer.js';
import { type Call, withJob } from '../job.js';
import { DeviceEpoch } from './epoch.js';
import type { DeviceSample } from './sample.js';

export class GpuTrainer implements Trainer {
  constructor(
    private readonly call: Call,
    private readonly sample: DeviceSample,
    private readonly pointCount: number,
  ) {}

  train(epoch: Epoch): Promise<ClusterStatistics> {
    return withJob(this.call, async (job) => {
      const work = new DeviceEpoch(job, this.sample, epoch);
      await work.begin();
      const last = await trainUntilLast(this.call.run, epoch, (batch) => work.train(batch));
      return work.gatherStatistics(last, last.end - last.first === this.pointCount);
    });
  }
}
