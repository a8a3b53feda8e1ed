// The sketch's bytes: what they depend on, and how they are saved.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { CostSketch } from '../../dist/node/index.js';
import { Random } from '../../src/problem/random.js';

const digest = (sketch) => createHash('sha256').update(sketch.toBytes()).digest('hex');
const refusal = (code, message) =>
  expect.objectContaining({ name: 'UflError', code, message: expect.stringMatching(message) });
/** Spread over many scales, and with repeats. No random numbers enter, so the saved formats below stay what they are. */
const fixedPoints = (count, dimensions) =>
  Array.from({ length: count }, (_, row) =>
    Array.from(
      { length: dimensions },
      (_, axis) => ((((row % 150) * (7 + 2 * axis) + axis) % 151) - 75) * 4 ** (((row % 150) % 5) - 2),
    ),
  );

describe.each([1, 3, 20, 130])('in %i dimensions', (dimensions) => {
  const empty = () => new CostSketch({ dimensions, openingCost: 3, memory: 700_000, seed: dimensions });
  const points = fixedPoints(400, dimensions);
  const whole = () => digest(empty().insert(points));

  test('any order of updates gives the same bytes, even with deletions first', () => {
    const passing = points.map((point) => point.map((value) => value + 1e12));
    const updates = [
      ...[...points, ...passing].map((point) => ['insert', point]),
      ...passing.map((point) => ['delete', point]),
    ];
    const sketch = empty();
    for (const index of new Random(dimensions).permutation(updates.length))
      sketch[updates[index][0]](updates[index][1]);
    expect(sketch.count).toBe(400);
    expect(digest(sketch)).toBe(whole());
    expect(digest(sketch.delete(points[0]).insert(passing[0]))).not.toBe(whole());
  });

  test('deleting all that was inserted leaves an empty sketch', () => {
    expect(digest(empty().insert(points).delete(points.toReversed()))).toBe(digest(empty()));
  });

  test('saved halves merge to the whole, where one deletes what the other inserts', () => {
    const first = empty().insert(points.slice(0, 300));
    const second = empty().delete(points.slice(100, 300)).insert(points.slice(100));
    const before = digest(second);
    expect(digest(CostSketch.fromBytes(first.toBytes()).merge(second))).toBe(whole());
    expect(digest(second)).toBe(before);
  });

  test('the form of a batch and the sign of zero do not matter', () => {
    const flat = points.flat().map((value) => value || -0);
    for (const Data of [Float32Array, Float64Array])
      expect(digest(empty().insert({ data: Data.from(flat), dimensions }))).toBe(whole());
  });

  test('the bytes stay within the budget', () => {
    const { length } = empty().insert(points).toBytes();
    expect(length).toBeLessThanOrEqual(700_000);
    expect(length).toBeGreaterThan(0.8 * 700_000);
  });
});

describe('format 1', () => {
  const saved = readFileSync(new URL('format-1.sketch', import.meta.url));
  const options = { dimensions: 2, openingCost: 10, memory: 36_000, seed: 5 };
  const kept = [
    [0, 0],
    [3, 4],
    [1000, 0],
  ];

  test('is still written, read and updated', async () => {
    expect(saved.equals(new CostSketch(options).insert(kept).insert(fixedPoints(200, 2)).toBytes())).toBe(true);
    const sketch = CostSketch.fromBytes(saved);
    expect([sketch.options, sketch.count]).toEqual([options, 203]);
    expect((await sketch.delete(fixedPoints(200, 2)).estimate()).cost).toBeCloseTo(10 + 5 + 10, 3);
  });

  test('keeps both of its maps and its far regions', () => {
    const sketch = new CostSketch({ dimensions: 130, openingCost: 1e-7, memory: 700_000 }).insert(
      fixedPoints(200, 130),
    );
    expect(digest(sketch)).toBe('dfde07f562cd3331a8619455e3adfaef14ee9f84b4cf89341b8ca70a721dfecc');
  });

  test('is read from an ArrayBuffer and from a view at any offset', () => {
    for (const bytes of [Uint8Array.from(saved).buffer, Uint8Array.from([0, ...saved]).subarray(1)])
      expect(saved.equals(CostSketch.fromBytes(bytes).toBytes())).toBe(true);
  });

  test('is refused with any bit of the header or a random bit flipped', () => {
    const random = new Random(1);
    for (const bit of [...Array(48 * 8).keys(), ...Array.from({ length: 100 }, () => random.below(8 * saved.length))]) {
      const bytes = Uint8Array.from(saved);
      bytes[bit >> 3] ^= 1 << (bit & 7);
      expect(() => CostSketch.fromBytes(bytes)).toThrow(refusal('invalid-file', /sketch/));
    }
  });

  test('is refused when cut short, lengthened or of a later version', () => {
    for (const length of [0, 3, 4, 8, 47, 52, saved.length - 4, saved.length - 1])
      expect(() => CostSketch.fromBytes(saved.subarray(0, length))).toThrow(refusal('invalid-file', /sketch/));
    expect(() => CostSketch.fromBytes(Buffer.concat([saved, saved]))).toThrow(
      refusal('invalid-file', /header calls for/),
    );
    expect(() => CostSketch.fromBytes(Uint8Array.from(saved).with(4, 2))).toThrow(refusal('invalid-file', /format 2/));
    expect(() => CostSketch.fromBytes('week.sketch')).toThrow(refusal('invalid-input', /Uint8Array/));
  });

  test.each(Object.keys(options))('does not merge with another %s', (name) => {
    const sketch = CostSketch.fromBytes(saved);
    expect(() => sketch.merge(new CostSketch({ ...options, [name]: options[name] - 1 }))).toThrow(
      refusal('invalid-input', new RegExp(`${name} is`)),
    );
    expect(saved.equals(sketch.toBytes())).toBe(true);
  });
});

describe('bad input', () => {
  const options = { dimensions: 2, openingCost: 1, memory: 100_000 };

  test.each([
    [{ dimensions: 0 }, /dimensions must be/],
    [{ openingCost: undefined }, /openingCost must be/],
    [{ openingCost: 0 }, /openingCost must be/],
    [{ memory: 32 }, /at least \d+ bytes/],
    [{ memory: '32MB' }, /memory must be/],
    [{ seed: 0.5 }, /seed must be/],
    [{ metric: 'cosine' }, /no option "metric"/],
  ])('the option %j is refused', (bad, message) => {
    expect(() => new CostSketch({ ...options, ...bad })).toThrow(refusal('invalid-option', message));
  });

  test.each([
    [
      [
        [1, 2],
        [3, NaN],
      ],
      /row 1, column 1 is NaN/,
    ],
    [[[1, 2], [3]], /row 1 has 1 numbers/],
    [[1, 2, 3], /3 coordinates/],
    [['1', '2'], /not a number/],
    [undefined, /must be an array/],
  ])('the batch %j is refused whole', (batch, message) => {
    const sketch = new CostSketch(options);
    expect(() => sketch.insert(batch)).toThrow(refusal('invalid-input', message));
    expect(digest(sketch.insert([]))).toBe(digest(new CostSketch(options)));
  });
});
