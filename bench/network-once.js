// Solves one made-up network in a process of its own, and prints the figures. Arguments: its kind, its shape, the options.
import { solveGraph, solvePairs } from 'ufl-webgpu';
import { loadSource } from './load-source.js';

const { nearbyPairs, Random, roads, wrongLabels } = await loadSource(
  'test/support/networks.js',
  'src/problem/random.ts',
);
const [kind, shape, options] = process.argv.slice(2).map((text) => JSON.parse(text));
const input = (kind === 'roads' ? roads : nearbyPairs)(new Random(1), ...shape);
const solution = await (kind === 'roads' ? solveGraph : solvePairs)(input, { ...options, threads: 2 });
const peakBytes = 1024 * process.resourceUsage().maxRSS;
const { count, gap, stats } = solution;
const wrong = kind === 'roads' ? wrongLabels(input, solution).length : undefined;
console.log(JSON.stringify({ count, gap, wrong, parts: stats.parts, seconds: stats.seconds.solve, peakBytes }));
