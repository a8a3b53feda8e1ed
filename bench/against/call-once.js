// One cold call of any build. Arguments: the build's entry, the call's folder, and more options as JSON.
import { pathToFileURL } from 'node:url';
import { loadCall, save } from './exchange.js';

const [entry, folder, more] = process.argv.slice(2);
const library = await import(pathToFileURL(entry).href);
const { call, input, options } = loadCall(folder);
const started = performance.now();
const { cost, labels, sites, facilities } = await library[call](input, { ...options, ...JSON.parse(more) });
const seconds = (performance.now() - started) / 1000;
save(folder, 'answer', { seconds, cost, labels, sites, facilities });
