import { solve } from 'ufl-webgpu';
import { readPoints } from 'ufl-webgpu/io';
import { PRICE, ringsCsv } from './rings.mjs';

let workers = 0;
globalThis.Worker = class extends Worker {
  constructor(...parameters) {
    super(...parameters);
    workers++;
  }
};

globalThis.countPoints = async (bytes) => {
  const { points } = await readPoints(new Uint8Array(bytes));
  return points.data.length / points.dimensions;
};

globalThis.solveRings = async (size, options) => {
  const { points } = await readPoints(new File([ringsCsv(size)], 'rings.csv'));
  const { count, cost, backend } = await solve(points, { openingCost: PRICE, effort: 'fast', threads: 2, ...options });
  return { count, cost, backend, workers };
};
