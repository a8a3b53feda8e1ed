import { expect, test } from 'vitest';
import { amountText, parseAmount } from '../../demo/panels/amounts.ts';
import { Random } from '../../src/problem/random.ts';

test.each([
  ['2.5', 2.5],
  ['.5', 0.5],
  [' 40,000 ', 40_000],
  ['1 250 000.5', 1_250_000.5],
  ['2e9', 2e9],
  ['1.1 Million', 1_100_000],
  ['5k', 5000],
])('%j is read as %d', (text, value) => expect(parseAmount(text)).toBe(value));

test.each(['2,5', '0,125', '1,23,456', '-3', 'million', '.', '3 apples', '1.2.3', '5 constructor'])(
  '%j is refused',
  (text) => expect(parseAmount(text)).toBeNaN(),
);

test('an amount is shown as people write it', () => {
  expect([2e9, 1_250_000, 1_234_567, 12_000, 0.25].map(amountText)).toEqual([
    '2 billion',
    '1.25 million',
    '1,234,567',
    '12,000',
    '0.25',
  ]);
});

test('any amount is read back as it was shown', () => {
  const random = new Random(1);
  for (let i = 0; i < 500; i++) {
    const value = Number((10 ** (30 * random.uniform() - 10)).toPrecision(1 + random.below(17)));
    expect(parseAmount(amountText(value))).toBe(value);
  }
});
