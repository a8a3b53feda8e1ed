// Run by lifecycle.test.js. It never disposes of its solver.
import { getEventListeners } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { createSolver, solve } from 'ufl-webgpu';
import { samplePoints } from 'ufl-webgpu/io';

const solver = createSolver({ threads: 2 });
const { signal } = new AbortController();
const points = samplePoints({ count: 2000, dimensions: 4 });
let threads = 0;
process.on('worker', (worker) => {
  threads++;
  worker.on('exit', () => threads--);
});

async function measureAfter(solves) {
  for (let turn = 0; turn < solves; turn++) {
    await (turn % 2 === 0 ? solver.solve : solve)(points, {
      openingCost: 1,
      seed: turn,
      signal,
      effort: 'fast',
      timeLimit: turn % 10 < 2 ? 60 : 0,
    });
  }
  for (const call of [solver.solve, solve]) await call(points, { openingCost: 0.05, threads: 2 });
  for (let pass = 0; pass < 3; pass++) await setTimeout(20, globalThis.gc());
  const { heapUsed, external } = process.memoryUsage();
  return { threads, heap: heapUsed, external, listeners: getEventListeners(signal, 'abort').length };
}

console.log(JSON.stringify({ before: await measureAfter(50), after: await measureAfter(500) }));
