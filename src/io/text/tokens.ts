import { quote } from '../../problem/errors.js';
import { badFile, counted, grouped } from '../limits.js';
import type { Input } from '../source/input.js';
import { NumberStore } from '../table/stores.js';
import { Cells } from './cells.js';
import type { Lines } from './lines.js';

/** Exactly `count` numbers that flow freely over lines, up to the end or to a line that `isEnd` accepts. */
export async function readNumberFlow(
  input: Input,
  lines: Lines,
  count: number,
  isEnd?: RegExp,
  wordsAsZero?: RegExp,
): Promise<Float64Array> {
  const announced = `the ${counted(count, 'number')} that its header announces`;
  input.bytes.expect(2 * count - input.bytes.position, announced);
  const numbers = new NumberStore(Float64Array);
  const cells = new Cells(' ', '.');
  let found = 0;
  await lines.forEach((line) => {
    if (isEnd?.test(line)) return false;
    cells.split(line);
    for (let i = 0; i < cells.count; i++) {
      const value = cells.number(i);
      if (Number.isNaN(value) && !wordsAsZero?.test(cells.text(i)))
        throw badFile(`line ${lines.number}: ${quote(cells.text(i))} is not a number.`);
      if (++found > count) throw badFile(`line ${lines.number} goes beyond ${announced}.`);
      numbers.push(value || 0);
    }
  });
  if (found < count) throw badFile(`it is cut short: it holds ${grouped(found)} of ${announced}.`);
  return numbers.finish();
}

/** The words of the next line that has any. */
export async function nextWords(lines: Lines): Promise<string[]> {
  let line: string | undefined = '';
  while (line?.trim() === '') line = await lines.next();
  return line?.trim().split(/\s+/) ?? [];
}
