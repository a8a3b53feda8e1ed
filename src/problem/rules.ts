// The one check of options. A call has a table with a rule for each option that it takes.
import { badOption, quote, UflError } from './errors.js';

/** Throws where an option may not have this value. */
export type Rule = (value: unknown, name: string) => void;
export type Rules = Record<string, Rule>;

/** `expected` completes "It must be …". */
export function rule(expected: string, accepts: (value: unknown) => boolean): Rule {
  return (value, name) => {
    if (!accepts(value)) throw badOption(name, expected, value);
  };
}

export function number(expected: string, accepts: (value: number) => boolean): Rule {
  return rule(expected, (value) => typeof value === 'number' && accepts(value));
}

export function among(choices: readonly string[], expected = `one of ${choices.join(', ')}`): Rule {
  return rule(expected, (value) => choices.includes(value as string));
}

export const oneOf = (...choices: string[]): Rule => among(choices, `one of ${choices.map(quote).join(', ')}`);
export const either = (...choices: string[]): Rule => among(choices, choices.map(quote).join(' or '));
export const ofType = (type: string): Rule => rule(`a ${type}`, (value) => typeof value === type);
export const COUNT = number('a positive integer', (value) => Number.isSafeInteger(value) && value > 0);
export const INTEGER = number('an integer', Number.isSafeInteger);
/** For an option that is checked together with the input. */
export const LATER: Rule = () => {};

const OBJECT = rule('an object', (value) => typeof value === 'object' && value !== null && !Array.isArray(value));

/** Refuses bad values, and names that have no rule. An option that is undefined counts as absent. */
export function checkByRules(options: object, call: string, rules: Rules, required: string[] = []): void {
  OBJECT(options, `The options of ${call}`);
  for (const [name, value] of Object.entries(options)) {
    if (value !== undefined && !Object.hasOwn(rules, name))
      throw new UflError('invalid-option', `${call} has no option ${quote(name)}.`);
  }
  checkValues(options, rules, required);
}

/** Refuses bad values only, for a call that lets other names pass. */
export function checkValues(options: object, rules: Rules, required: string[] = []): void {
  for (const [name, check] of Object.entries(rules)) {
    const value: unknown = Reflect.get(options, name);
    if (value !== undefined || required.includes(name)) check(value, name);
  }
}
