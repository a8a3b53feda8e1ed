// Solves one dense table of distances in a process of its own, and prints the figures. Arguments: clients, sites, bits, goal.
import { solveMatrix } from 'ufl-webgpu';
import { denseTable } from './support/inputs.js';

const [clients, sites, bits, goal] = process.argv.slice(2).map((text) => JSON.parse(text));
const { data } = denseTable(clients, sites, bits);
const { count, stats } = await solveMatrix({ data, dimensions: sites }, { ...goal, threads: 2 });
const peakBytes = 1024 * process.resourceUsage().maxRSS;
console.log(JSON.stringify({ count, seconds: stats.seconds.solve, peakBytes, tableBytes: data.byteLength }));
