import { solve } from 'ufl-webgpu';
import { readPoints } from 'ufl-webgpu/io';
import { PRICE } from './rings.mjs';

let workers = 0;
process.on('worker', () => workers++);
const [file, backend] = process.argv.slice(2);
const { points } = await readPoints(file);
const outcome = await solve(points, { openingCost: PRICE, effort: 'fast', threads: 2, backend }).then(
  ({ count, cost, backend, stats }) => ({ count, cost, backend, workers, submits: stats.gpu?.submits }),
  ({ code, message }) => ({ code, message }),
);
console.log(JSON.stringify(outcome));
