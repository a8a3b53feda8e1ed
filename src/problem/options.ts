// Checks the options that do not depend on the input.
import { badOption, quote, UflError } from './errors.js';
import { GEOMETRIES } from './metrics.js';
import type { Effort, FiniteEffort, SearchOptions } from './types.js';

type Rule = [expected: string, accepts: (value: unknown) => boolean];

const oneOf = (...choices: string[]): Rule => [
  `one of ${choices.map(quote).join(', ')}`,
  (value) => choices.includes(value as string),
];
const number = (expected: string, accepts: (value: number) => boolean): Rule => [
  expected,
  (value) => typeof value === 'number' && accepts(value),
];
const ofType = (type: string): Rule => [`a ${type}`, (value) => typeof value === type];
const COUNT = number('a positive integer', (value) => Number.isSafeInteger(value) && value > 0);
const FRACTION = number('above 0 and below 1', (value) => value > 0 && value < 1);
const SIGNAL: Rule = [
  'an AbortSignal',
  (value) => typeof (value as AbortSignal | null)?.addEventListener === 'function',
];
/** Checked together with the input. */
const LATER: Rule = ['', () => true];

const RULES = {
  backend: oneOf('auto', 'cpu', 'gpu'),
  device: ['a GPUDevice', (value) => typeof (value as GPUDevice | null)?.createBuffer === 'function'],
  threads: number('an integer from 1 to 256', (value) => Number.isInteger(value) && value >= 1 && value <= 256),
  seed: number('an integer', Number.isSafeInteger),
  signal: SIGNAL,
  finishSignal: SIGNAL,
  onProgress: ofType('function'),
  onWarning: ofType('function'),
  metric: oneOf(...Object.keys(GEOMETRIES)),
  k: COUNT,
  effort: oneOf('fast', 'default', 'best', 'unlimited'),
  timeLimit: number('a number of seconds, at least 0', (value) => value >= 0),
  certify: ofType('boolean'),
  keepParts: ofType('boolean'),
  method: oneOf('refined', 'paper'),
  epsilon: FRACTION,
  kappa: number('a positive number', (value) => value > 0),
  targetDimensions: COUNT,
  delta: FRACTION,
  maxDistance: number('a number, at least 0', (value) => value >= 0),
  penalty: number('a positive number, at most 1e150', (value) => value > 0 && (value <= 1e150 || value === Infinity)),
  capacity: LATER,
  existingCapacity: LATER,
  demands: LATER,
  start: LATER,
  openingCost: LATER,
  weights: LATER,
  sites: LATER,
  existing: LATER,
} satisfies Record<string, Rule>;

export type OptionName = keyof typeof RULES;

/** Refuses bad values, names that no call knows, and the options in `meaningless`. */
export function checkOptions(options: object, call: string, meaningless: OptionName[] = []): void {
  if (typeof options !== 'object' || options === null || Array.isArray(options))
    throw badOption(`The options of ${call}`, 'an object', options);
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined) continue;
    if (!Object.hasOwn(RULES, name)) throw new UflError('invalid-option', `${call} has no option ${quote(name)}.`);
    if (meaningless.includes(name as OptionName))
      throw new UflError('invalid-option', `The option ${name} has no meaning for ${call}.`);
    const [expected, accepts] = RULES[name as OptionName];
    if (!accepts(value)) throw badOption(name, expected, value);
  }
  const { effort, timeLimit, finishSignal } = options as SearchOptions;
  if (effort === 'unlimited' && timeLimit === undefined && finishSignal === undefined)
    throw new UflError('invalid-option', 'effort "unlimited" needs a timeLimit or a finishSignal to end it.');
}

/** The effort of a call's first pass, which is its only one unless the effort is unlimited. */
export function firstEffort(effort: Effort = 'default'): FiniteEffort {
  return effort === 'unlimited' ? 'default' : effort;
}
