// One call of solveFiles in a process of its own: node solve-once.js PATHS OPTIONS, both as JSON. Prints its figures.
import { existsSync, readFileSync } from 'node:fs';
import { solveFiles } from '../../dist/node/files.js';

const [paths, options] = process.argv.slice(2).map((text) => JSON.parse(text));
const { count, cost, connectionCost, stats } = await solveFiles(paths, options);
const { user, system } = process.cpuUsage();
// Linux counts every byte that the process has read, from work files too.
const counters = existsSync('/proc/self/io') ? readFileSync('/proc/self/io', 'utf8') : '';
const figures = {
  seconds: stats.seconds.solve,
  cpuSeconds: (user + system) / 1e6,
  peakBytes: 1024 * process.resourceUsage().maxRSS,
  bytesRead: Number(/rchar: (\d+)/.exec(counters)?.[1]),
};
console.log(JSON.stringify({ count, cost, connectionCost, stats, ...figures }));
