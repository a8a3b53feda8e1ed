// JSON parsing that keeps long ids whole and limits the depth.
import { Tokenizer, TokenParser, TokenType } from '@streamparser/json';
import { UflError } from '../../problem/errors.js';
import { LIMITS } from '../limits.js';
import { exactNumber } from '../table/values.js';

const STRING = String.raw`"[^"\\]*(?:\\.[^"\\]*)*"`;
const STRING_OR_NUMBER = new RegExp(String.raw`${STRING}|-?\d[\d.eE+-]*`, 'g');
const STRING_OR_BRACKET = new RegExp(String.raw`${STRING}|[[\]{}]`, 'g');
const LONG_INTEGER = /[:,[]\s*-?\d{16}/;

function checkDepth(depth: number): void {
  if (depth <= LIMITS.jsonDepth) return;
  throw new UflError(
    'too-large',
    `its arrays and objects are nested too deep: the limit is ${LIMITS.jsonDepth} levels.`,
  );
}

class ExactTokenizer extends Tokenizer {
  /** The parser passes on whatever this gives, so it may be text. */
  protected override parseNumber(digits: string): number {
    return exactNumber(digits) as number;
  }
}

export interface StreamParser {
  write(text: string): void;
  isEnded(): boolean;
}

/** Calls `onValue` for each value at one of `paths`, and then forgets it. */
export function streamParser(paths: string[], onValue: (value: unknown, key?: string | number) => void): StreamParser {
  const tokenizer = new ExactTokenizer();
  const parser = new TokenParser({ paths, keepStack: paths[0] === '$' });
  let depth = 0;
  tokenizer.onToken = (info) => {
    const { token } = info;
    if (token === TokenType.LEFT_BRACE || token === TokenType.LEFT_BRACKET) checkDepth(++depth);
    else if (token === TokenType.RIGHT_BRACE || token === TokenType.RIGHT_BRACKET) depth--;
    parser.write(info);
  };
  parser.onValue = ({ value, key }) => onValue(value, key);
  return { write: (text) => tokenizer.write(text), isEnded: () => parser.isEnded };
}

export function parseLine(line: string): unknown {
  if (mayBeTooDeep(line)) {
    let depth = 0;
    for (const [token] of line.matchAll(STRING_OR_BRACKET)) {
      if (token === '[' || token === '{') checkDepth(++depth);
      else if (token === ']' || token === '}') depth--;
    }
  }
  if (!LONG_INTEGER.test(line)) return JSON.parse(line);
  const quoteIfLong = (token: string): string => (typeof exactNumber(token) === 'string' ? `"${token}"` : token);
  return JSON.parse(line.replace(STRING_OR_NUMBER, quoteIfLong));
}

/** Counting brackets is much quicker than following them. */
function mayBeTooDeep(line: string): boolean {
  let count = 0;
  for (const bracket of '[{') {
    for (let at = line.indexOf(bracket); at >= 0 && count <= LIMITS.jsonDepth; at = line.indexOf(bracket, at + 1))
      count++;
  }
  return count > LIMITS.jsonDepth;
}
