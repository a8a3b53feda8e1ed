// The published families that are points in the plane.
import { readPoints } from 'ufl-webgpu/io';

/** `n` and `2`, then the coordinates. */
async function birch({ k }, text) {
  const [, dimensions, ...coordinates] = text.trim().split(/\s+/).map(Number);
  return {
    call: 'solve',
    input: { data: Float64Array.from(coordinates), dimensions },
    options: { k, sites: 'points' },
  };
}

const tsplib =
  (sites) =>
  async ({ k }, text) => {
    const { points } = await readPoints(new TextEncoder().encode(text), { format: 'tsplib' });
    return { call: 'solve', input: points, options: { k, sites } };
  };

export const POINT_FAMILIES = { birch, fl1400: tsplib('points'), weber: tsplib('anywhere') };
