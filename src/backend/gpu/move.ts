// Transfers with no shader between them.
import { type Call, withJob } from './job.js';

const BLOCK_BYTES = 2 ** 22;

export function move(call: Call, bytesUp: number, bytesDown: number): Promise<void> {
  return withJob(call, async (job) => {
    const block = new Uint32Array(Math.min(BLOCK_BYTES, bytesUp) / 4);
    const buffer = job.buffer(BLOCK_BYTES);
    for (let left = bytesUp; left > 0; left -= BLOCK_BYTES) {
      job.write(buffer, 0, block.subarray(0, left / 4));
      await job.pace();
    }
    // Only a read shows that the writes have arrived.
    for (let left = Math.max(4, bytesDown); left > 0; left -= BLOCK_BYTES)
      await job.read([buffer, Math.min(BLOCK_BYTES, left)]);
  });
}
