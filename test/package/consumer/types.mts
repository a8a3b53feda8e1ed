import { solve, UflError, type Solution } from 'ufl-webgpu';
import { encodeLabels, readPoints } from 'ufl-webgpu/io';

export async function labelsOf(file: Blob, device?: GPUDevice): Promise<Uint32Array> {
  const { points, metric } = await readPoints(file);
  const solution: Solution = await solve(points, { openingCost: 5, metric, device });
  // @ts-expect-error There is no such metric.
  await solve(points, { metric: 'chebyshev' });
  // @ts-expect-error There is no such option.
  await readPoints(file, { colums: ['x'] });
  encodeLabels(solution, 'csv');
  return solution.labels;
}

export const wasCancelled = (error: unknown): boolean => error instanceof UflError && error.code === 'aborted';
