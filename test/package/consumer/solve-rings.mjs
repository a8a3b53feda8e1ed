import { solve } from 'ufl-webgpu';
import { readPoints } from 'ufl-webgpu/io';
import { FEW, MANY, PRICE, ringsCsv } from './rings.mjs';

/** Reads and solves on any host, and says how it went. */
export async function solveRings(backend) {
  const warnings = [];
  try {
    const { points } = await readPoints(new TextEncoder().encode(ringsCsv(backend === 'gpu' ? FEW : MANY)));
    const onWarning = (warning) => warnings.push(warning);
    const solution = await solve(points, { openingCost: PRICE, effort: 'fast', threads: 2, backend, onWarning });
    return { count: solution.count, cost: solution.cost, backend: solution.backend, warnings };
  } catch ({ name, code, message }) {
    return { name, code, message };
  }
}
