import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { readPoints } from '../../src/io/index.ts';
import {
  embeddings,
  FILES,
  geojson,
  join,
  namesOf,
  npy,
  pack,
  parquet,
  pcd,
  read,
  readTable,
  ROWS,
  rowsOf,
  TABLES,
  trickle,
  tsplib,
} from './files.js';

describe.each(Object.entries(FILES))('%s', (name, content) => {
  test('reads from bytes, a File, gzip and a stream in small pieces', async () => {
    for (const source of [
      Buffer.from(content),
      new File([content], name),
      gzipSync(content),
      trickle(content, 7),
      new Blob([content]).stream(),
    ]) {
      expect(rowsOf((await readPoints(source, source instanceof File ? {} : { name })).points)).toEqual(ROWS);
    }
  });
});

test.each(Object.entries(FILES).filter(([name]) => !/\.(xyz|pts|fvecs)$/.test(name)))(
  '%s is told from its content alone',
  async (_name, content) => {
    expect(rowsOf((await read(content)).points)).toEqual(ROWS);
  },
);

test.each(Object.entries(TABLES))('the cost table %s', async (_name, content) => {
  expect(rowsOf((await readTable(content)).costs)).toEqual([
    [0, 1, 2],
    [1, 0, 3],
    [2, 3, 0],
  ]);
});

test('OR-Library gives the prices, and asks for --matrix when read as points', async () => {
  expect([...(await readTable(TABLES['cap.txt'])).prices]).toEqual([7, 8, 9]);
  await expect(read('2 1\n9 7\n9 8\n5\n0 1 2\n')).rejects.toThrow('--matrix');
});

test('inf forbids a pair, and a negative cost is refused', async () => {
  expect([...(await readTable('A,B\n1,inf\n2,3\n')).costs.data]).toEqual([1, Infinity, 2, 3]);
  await expect(readTable('A,B\n1,2\n-2,3\n')).rejects.toThrow('line 3, column 1 (A): "-2" is negative');
});

describe('NumPy', () => {
  test.each(['|u1', '|i1', '<i2', '>u2', '<u4', '>i4', '<i8', '>u8'])('integers of type %s', async (type) => {
    const values = [1, type.includes('i') ? -100 : 200, 3, type[2] > 2 ? 2 ** 24 + 1 : 127];
    expect([...(await read(npy(`'${type}'`, [2, 2], pack(type, values)))).points.data]).toEqual(values);
  });

  test('three axes in Fortran order flatten as in C order', async () => {
    const stored = [0, 4, 2, 6, 1, 5, 3, 7];
    expect(rowsOf((await read(npy("'<f4'", [2, 2, 2], pack('<f4', stored), true))).points)).toEqual([
      [0, 1, 2, 3],
      [4, 5, 6, 7],
    ]);
  });

  test('a NaN in a later block is named or skipped, and columns can be reordered', async () => {
    const data = Float64Array.from({ length: 300_000 }, (_nothing, i) => (i === 200_001 ? NaN : i));
    const file = npy("'<f8'", [150_000, 2], Buffer.from(data.buffer));
    await expect(read(file)).rejects.toThrow('row 100001, column 2 (c2): "NaN" is not a number');
    const { points, skipped } = await read(file, { skipInvalid: true });
    expect([...skipped]).toEqual([100_000]);
    expect(points.data.length).toBe(299_998);
    expect(points.data.every((value, i) => value === (i < 200_000 ? i : i + 2))).toBe(true);
    expect([...(await read(FILES['<f4.npy'], { columns: ['3', '2', '1'] })).points.data]).toEqual(
      ROWS.flatMap((row) => row.toReversed()),
    );
  });

  test.each([
    ["'|O'", 'pickled'],
    ["'<c8'", 'not a real number type'],
    ["'<U1'", 'not a real number type'],
  ])('refuses the type %s', async (type, message) => {
    await expect(read(npy(type, [1, 1], Buffer.alloc(8)))).rejects.toThrow(message);
  });
});

describe('GeoJSON', () => {
  test('gives latitude first, with names and weights from the properties', async () => {
    const file = await read(
      geojson(
        [
          [13.4, 52.5],
          [-9.1, 38.7],
        ],
        (i) => ({ name: `Town ${i}`, people: 10 + i }),
      ),
      { weights: 'people' },
    );
    expect([rowsOf(file.points), file.metric, [...file.weights], namesOf(file, 2)]).toEqual([
      [
        [52.5, 13.4],
        [38.7, -9.1],
      ],
      'haversine',
      [10, 11],
      ['Town 0', 'Town 1'],
    ]);
  });

  test('takes projected positions as planar, and says so', async () => {
    expect(await read(geojson([[289814, 4320978]]))).toMatchObject({
      metric: 'euclidean',
      columns: ['x', 'y'],
      notes: [expect.stringContaining('planar')],
    });
  });

  test('names a feature whose shape is malformed', async () => {
    await expect(
      read(
        geojson([
          [1, 2],
          [3, 4],
        ]).replace(/Point(?!.*Point)/, 'Polygon'),
      ),
    ).rejects.toThrow('feature 2 is a "Polygon" without valid coordinates');
  });
});

test.each([
  ['[[1,2],[3]]', 'row 2 has 1 value, but the first row has 2'],
  ['[[1,2],\n[3,NaN]]', 'line 2 is not valid JSON: Unexpected "N". JSON has no NaN'],
  ['{"x":1,"y":2}\n{"x":3}\n', 'line 2, column 2 (y): the cell is empty'],
])('bad JSON %j', (content, message) => expect(read(content)).rejects.toThrow(message));

test('a JSON array reads under the name .jsonl', async () => {
  expect(rowsOf((await read(FILES['records.json'], { name: 'rows.jsonl' })).points)).toEqual(ROWS);
});

test('Parquet keeps 64-bit ids whole and skips nulls on request', async () => {
  const file = parquet([
    { name: 'id', data: [2n ** 60n + 1n, 2n, 3n] },
    { name: 'a', data: [1.5, null, 3], type: 'DOUBLE' },
  ]);
  await expect(read(file)).rejects.toThrow('row 2, column 2 (a): the cell is empty');
  const result = await read(file, { skipInvalid: true });
  expect([[...result.points.data], namesOf(result, 3)]).toEqual([
    [1.5, 3],
    ['1152921504606846977', '2', '3'],
  ]);
});

test.each(['SNAPPY', 'UNCOMPRESSED'])('Parquet in many %s pages, with dictionaries and nulls', async (codec) => {
  const rows = Array.from({ length: 3000 }, (_nothing, row) => ({
    name: `n${row % 5}`,
    a: row % 7 ? row % 3 : null,
    b: row / 4,
  }));
  const columns = ['name', 'a', 'b'].map((name) => ({ name, data: rows.map((row) => row[name]) }));
  const file = await read(
    parquet([...columns, { name: 'open', data: rows.map(({ a }) => a > 0) }], {
      codec,
      pageSize: 500,
      rowGroupSize: 1100,
    }),
    { skipInvalid: true },
  );
  expect(rowsOf(file.points)).toEqual(rows.filter(({ a }) => a !== null).map(({ a, b }) => [a, b]));
  expect(namesOf(file, 3000)).toEqual(columns[0].data);
});

test('Parquet lists run over many pages, and a missing one is skipped', async () => {
  const rows = Array.from({ length: 500 }, (_nothing, row) =>
    row === 250 ? null : Array.from({ length: 7 }, (_none, axis) => 7 * row + axis),
  );
  const file = await read(embeddings(rows, { pageSize: 100, rowGroupSize: 300 }), { skipInvalid: true });
  expect([rowsOf(file.points), [...file.skipped], file.names.at(499)]).toEqual([
    rows.filter(Boolean),
    [250],
    'row 499',
  ]);
});

test('compressed PCD follows back references', async () => {
  const packed = join([3], pack('<f4', [1.5]), [7 << 5, 11, 3]);
  expect([
    ...(await read(pcd('binary_compressed', 2, join(pack('<u4', [packed.length, 24]), packed)))).points.data,
  ]).toEqual(Array(6).fill(1.5));
});

test("TSPLIB's distance types are honoured or refused by name", async () => {
  const withType = (type, options) => read(tsplib(type, 1, [[10.3, -20.45]]), options);
  expect((await withType('MAN_2D')).metric).toBe('manhattan');
  expect(await withType('GEO')).toMatchObject({
    metric: 'haversine',
    points: { data: { 0: expect.closeTo(10.5, 9), 1: expect.closeTo(-20.75, 9) } },
  });
  for (const type of ['ATT', 'MAX_2D', 'XRAY1']) await expect(withType(type)).rejects.toThrow(`"${type}"`);
  expect([...(await withType('ATT', { metric: 'euclidean' })).points.data]).toEqual([10.3, -20.45]);
  await expect(read(TABLES['UPPER_ROW.tsp'])).rejects.toThrow(/EXPLICIT.*--matrix/);
});

test.each([
  ['', 'empty'],
  ['PK\x03\x04', 'zip archive'],
  ['<?xml version="1.0"?>', 'XML'],
  ['\x01\x00\x02\x03\x04\x05', 'binary'],
])('%j is refused for what it is', (content, message) =>
  expect(read(content, { name: 'data' })).rejects.toMatchObject({
    code: 'invalid-file',
    message: expect.stringMatching(new RegExp(`^data: .*${message}`)),
  }),
);

test('a signal cancels reading, and progress ends at 1', async () => {
  await expect(read(FILES['plain.csv'], { signal: AbortSignal.abort() })).rejects.toMatchObject({ code: 'aborted' });
  const fractions = [];
  await read('1.5,2\n'.repeat(200_000), { onProgress: (fraction) => fractions.push(fraction) });
  expect(fractions).toEqual([2 ** 20 / 1_200_000, 1]);
});
