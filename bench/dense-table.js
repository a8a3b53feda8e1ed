// Solves one dense table of distances in a process of its own, and prints the figures. Arguments: clients, sites, bits, goal.
import { solveMatrix } from 'ufl-webgpu';
import { samplePoints } from 'ufl-webgpu/io';

const [clients, sites, bits, goal] = process.argv.slice(2).map((text) => JSON.parse(text));
const { data: places } = samplePoints({ count: clients + sites, noise: 0.3 });
const data = new (bits === 32 ? Float32Array : Float64Array)(clients * sites);
for (let client = 0; client < clients; client++) {
  for (let site = 0; site < sites; site++) {
    const across = places[2 * (sites + client)] - places[2 * site];
    const up = places[2 * (sites + client) + 1] - places[2 * site + 1];
    data[client * sites + site] = Math.sqrt(across * across + up * up);
  }
}
const { count, stats } = await solveMatrix({ data, dimensions: sites }, { ...goal, threads: 2 });
const peakBytes = 1024 * process.resourceUsage().maxRSS;
console.log(JSON.stringify({ count, seconds: stats.seconds.solve, peakBytes, tableBytes: data.byteLength }));
