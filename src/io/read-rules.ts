// What the readers' options may be, whatever the file.
import { among, either, number, rule, type Rules } from '../problem/rules.js';
import { INPUT_FORMATS } from './types.js';

const areNames = (names: unknown): names is string[] =>
  Array.isArray(names) && names.length > 0 && names.every((name) => typeof name === 'string');

export const READ_RULES: Rules = {
  format: among(INPUT_FORMATS),
  columns: rule('an array of one or more names', areNames),
  pairs: rule('the names of three columns: client, site and cost', (names) => areNames(names) && names.length === 3),
  delimiter: rule('one character', (value) => /^[^"\r\n\d]$/.test(String(value))),
  decimal: either('.', ','),
  skipLines: number('an integer of at least 0', (value) => Number.isInteger(value) && value >= 0),
  orient: either('rows', 'columns'),
  keepRows: either('all', 'attributes'),
};
