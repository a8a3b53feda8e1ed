// How soon a signal is obeyed: the longest that a solve keeps the event loop waiting, and real cancellations spread over it.
import { createSolver } from 'ufl-webgpu';
import { THREADS } from '../support/bench.js';
import { narrowManifold, wideManifold } from '../support/inputs.js';
import { atMost, table, whole } from '../support/report.js';

const LIMIT_MILLISECONDS = 200;
const MOMENTS = [0.02, 0.1, 0.3, 0.6];

async function longestPause(call) {
  let last = performance.now();
  let longest = 0;
  const look = () => {
    longest = Math.max(longest, performance.now() - last);
    last = performance.now();
  };
  const timer = setInterval(look, 1);
  const { stats } = await call();
  look();
  clearInterval(timer);
  return { longest, milliseconds: 1000 * stats.seconds.solve };
}

export async function cancel(bench) {
  table(
    await bench.each([narrowManifold(1e6), wideManifold(1e6)], async ({ input, openingCost }) => {
      const { points } = await input.load(bench.shrink);
      const solver = createSolver({ backend: 'cpu', threads: THREADS });
      const { longest, milliseconds } = await longestPause(() => solver.solve(points, { openingCost }));
      let slowest = 0;
      for (const moment of MOMENTS) {
        const delay = Math.round(moment * milliseconds);
        const due = performance.now() + delay;
        await solver
          .solve(points, { openingCost, signal: AbortSignal.timeout(delay) })
          .catch((error) => error.code === 'aborted' || Promise.reject(error));
        slowest = Math.max(slowest, performance.now() - due);
      }
      await solver.dispose();
      return {
        Input: input.name,
        'Longest pause, ms': atMost(longest, LIMIT_MILLISECONDS, whole),
        'Slowest cancellation, ms': atMost(slowest, LIMIT_MILLISECONDS, whole),
      };
    }),
  );
}
