// Checks the options of the calls on files, before anything is read.
import { badOption, quote, UflError } from '../problem/errors.js';
import { checkOptions } from '../problem/options.js';
import { checkPrice } from '../problem/pose.js';
import { parseMemory } from './budget.js';
import { READ_OPTIONS } from './read-options.js';
import { addressOf } from './runners/connection.js';
import type { SolveFilesOptions, WorkerOptions } from './types.js';

const OF_A_PROCESS = ['backend', 'device', 'threads', 'onWarning'];
/** Those that mean what they do for `solve`, and are checked as there. */
const OF_ANY_CALL = [...OF_A_PROCESS, 'seed', 'signal', 'onProgress', 'metric'];
const OF_A_SOLVE = ['openingCost', 'k', 'sites', 'existing', 'effort'];

type Check = (value: unknown, name: string) => void;

function rule(expected: string, accepts: (value: unknown) => boolean): Check {
  return (value, name) => {
    if (!accepts(value)) throw badOption(name, expected, value);
  };
}

const PATH = rule('a path', (value) => typeof value === 'string' && value !== '');
const SECONDS = rule('a number of seconds above 0', (value) => typeof value === 'number' && value > 0);
const CALLBACK = rule('a function', (value) => typeof value === 'function');
const FILE_CHECKS: Record<string, Check> = {
  // The readers check these.
  ...Object.fromEntries(READ_OPTIONS.map((name) => [name, () => {}])),
  weights: rule('the name of a column', (value) => typeof value === 'string'),
  memory: (value) => parseMemory(value as string),
  redis: addressOf,
  wait: SECONDS,
  workDir: PATH,
  outLabels: PATH,
  outFacilities: PATH,
  onLabels: CALLBACK,
};
const WORKER_CHECKS = { redis: addressOf, root: PATH, wait: SECONDS, stallAfter: SECONDS, onTask: CALLBACK };

export function checkFileOptions(options: SolveFilesOptions, call: 'solveFiles' | 'assignFiles'): void {
  const shared = call === 'solveFiles' ? [...OF_ANY_CALL, ...OF_A_SOLVE] : OF_ANY_CALL;
  if ((options?.effort as string) === 'unlimited')
    throw badOption('effort', `"fast", "default" or "best" for ${call}`, options.effort);
  checkAll(options, call, shared, FILE_CHECKS);
  const { openingCost, k, sites = 'anywhere' } = options;
  if (sites !== 'anywhere' && sites !== 'points') throw badOption('sites', `"anywhere" or "points" for ${call}`, sites);
  if (openingCost !== undefined) checkPrice(openingCost, 'openingCost');
  if (openingCost !== undefined && k !== undefined)
    throw new UflError(
      'invalid-option',
      'openingCost and k cannot be combined: give a price or a number of facilities.',
    );
}

export function checkWorkerOptions(options: WorkerOptions): void {
  checkAll(options, 'startWorker', OF_A_PROCESS, WORKER_CHECKS);
  addressOf(options.redis);
  PATH(options.root, 'root');
}

function checkAll(options: object, call: string, shared: string[], checks: Record<string, Check>): void {
  if (typeof options !== 'object' || options === null || Array.isArray(options))
    throw badOption(`The options of ${call}`, 'an object', options);
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  for (const [name, value] of given) {
    if (Object.hasOwn(checks, name)) checks[name](value, name);
    else if (!shared.includes(name)) throw new UflError('invalid-option', `${call} has no option ${quote(name)}.`);
  }
  checkOptions(Object.fromEntries(given.filter(([name]) => shared.includes(name))), call);
}
