// Small files in each format, written from the formats' descriptions and not by the package's own writers.
import { parquetWriteBuffer } from 'hyparquet-writer';
import { readCosts, readPoints } from '../../src/io/index.ts';

/** Exact in float16, so every format can hold them. */
export const ROWS = [
  [1.5, -2, 3],
  [4, 5.25, 6],
  [-7, 8, 0.125],
  [10, 11, 12],
];

export const join = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
export const rowsOf = ({ data, dimensions }) =>
  Array.from({ length: data.length / dimensions }, (_nothing, row) => [
    ...data.subarray(row * dimensions, (row + 1) * dimensions),
  ]);
export const columnsOf = (rows) => rows[0].map((_value, column) => rows.map((row) => row[column]));
export const lines = (rows, delimiter) => rows.map((row) => `${row.join(delimiter)}\n`).join('');
export const namesOf = ({ names }, count) => Array.from({ length: count }, (_nothing, row) => names.at(row));

export const read = (content, options) => readPoints(Buffer.from(content), options);
export const readTable = (content, options) => readCosts(Buffer.from(content), options);

export async function* trickle(content, step) {
  const bytes = Buffer.from(content);
  for (let start = 0; start < bytes.length; start += step) yield bytes.subarray(start, start + step);
}

const SETTERS = {
  f4: 'Float32',
  f8: 'Float64',
  i1: 'Int8',
  u1: 'Uint8',
  i2: 'Int16',
  u2: 'Uint16',
  i4: 'Int32',
  u4: 'Uint32',
  i8: 'BigInt64',
  u8: 'BigUint64',
};

function halfBits(value) {
  const exponent = Math.floor(Math.log2(Math.abs(value)));
  return (value < 0 ? 0x8000 : 0) + (exponent + 15) * 1024 + (Math.abs(value) / 2 ** exponent - 1) * 1024;
}

/** `type` is a NumPy code such as `<f4`. */
export function pack(type, values) {
  const [order, code, size] = [type[0], type.slice(1), Number(type[2])];
  if (code === 'f2') return pack(`${order}u2`, values.map(halfBits));
  const view = new DataView(new ArrayBuffer(size * values.length));
  values.forEach((value, i) =>
    view[`set${SETTERS[code]}`](size * i, /[iu]8/.test(code) ? BigInt(value) : value, order !== '>'),
  );
  return Buffer.from(view.buffer);
}

export function npy(description, shape, data, fortran = false) {
  const header = `{'descr': ${description}, 'fortran_order': ${fortran ? 'True' : 'False'}, 'shape': (${shape.join(', ')},), }\n`;
  return join([0x93], 'NUMPY', [1, 0], pack('<u2', [header.length]), header, data);
}

export const idx = (shape, data) => join([0, 0, 13, shape.length], pack('>u4', shape), data);
export const fvecs = (rows) => join(...rows.flatMap((row) => [pack('<i4', [row.length]), pack('<f4', row)]));
export const ply = (format, count, data, before = '') =>
  join(
    `ply\nformat ${format} 1.0\n${before}element vertex ${count}\nproperty float x\nproperty float y\nproperty float z\nend_header\n`,
    data,
  );
export const pcd = (storage, count, data) =>
  join(`VERSION 0.7\nFIELDS x y z\nSIZE 4 4 4\nTYPE F F F\nCOUNT 1 1 1\nPOINTS ${count}\nDATA ${storage}\n`, data);
export const tsplib = (type, count, rows) =>
  `NAME : test\nDIMENSION : ${count}\nEDGE_WEIGHT_TYPE : ${type}\nNODE_COORD_SECTION\n${lines(
    rows.map((row, i) => [i + 1, ...row]),
    ' ',
  )}EOF\n`;
export const parquet = (columnData, options) => Buffer.from(parquetWriteBuffer({ columnData, ...options }));
export const geojson = (positions, properties = () => ({})) =>
  JSON.stringify({
    type: 'FeatureCollection',
    features: positions.map((coordinates, i) => ({
      type: 'Feature',
      geometry: { type: 'Point', coordinates },
      properties: properties(i),
    })),
  });

export const embeddings = (rows, options) =>
  parquet(
    [
      { name: 'text', data: rows.map((_row, i) => `row ${i}`) },
      { name: 'embedding', data: rows },
    ],
    {
      ...options,
      schema: [
        { name: 'root', num_children: 2 },
        { name: 'text', type: 'BYTE_ARRAY', converted_type: 'UTF8', repetition_type: 'REQUIRED' },
        { name: 'embedding', converted_type: 'LIST', repetition_type: 'OPTIONAL', num_children: 1 },
        { name: 'list', repetition_type: 'REPEATED', num_children: 1 },
        { name: 'element', type: 'FLOAT', repetition_type: 'OPTIONAL' },
      ],
    },
  );

export function las(count, rows) {
  const header = Buffer.alloc(227);
  header.write('LASF');
  header.set([1, 2], 24);
  header.set(join(pack('<u2', [227]), pack('<u4', [227, 0]), [0], pack('<u2', [20]), pack('<u4', [count])), 94);
  header.set(pack('<f8', [0.125, 0.125, 0.125, 100, 100, 100]), 131);
  return join(
    header,
    ...rows.flatMap((row) => [
      pack(
        '<i4',
        row.map((value) => 8 * (value - 100)),
      ),
      Buffer.alloc(8),
    ]),
  );
}

/** LZF of literal runs alone. */
function literalRuns(data) {
  const runs = [];
  for (let start = 0; start < data.length; start += 32)
    runs.push([Math.min(32, data.length - start) - 1], data.subarray(start, start + 32));
  const packed = join(...runs);
  return join(pack('<u4', [packed.length, data.length]), packed);
}

const flat = ROWS.flat();
const byColumn = columnsOf(ROWS).flat();
const records = ROWS.map(([x, y, z]) => ({ x, y, z }));

/** `ROWS` in every format, by file name. */
export const FILES = {
  'plain.csv': `x,y,z\n${lines(ROWS, ',')}`,
  'cloud.xyz': lines(
    ROWS.map((row) => [...row, 255, 0, 9]),
    ' ',
  ),
  'scan.pts': `4\n${lines(
    ROWS.map((row) => [...row, -100]),
    ' ',
  )}`,
  'arrays.json': JSON.stringify(ROWS),
  'records.json': JSON.stringify(records, undefined, 2),
  'columns.json': JSON.stringify(Object.fromEntries(columnsOf(ROWS).map((column, axis) => ['xyz'[axis], column]))),
  'split.json': JSON.stringify({ columns: ['x', 'y', 'z'], index: [0, 1, 2, 3], data: ROWS }),
  'embeddings.jsonl': ROWS.map((embedding, id) => `${JSON.stringify({ id, tokens: 7, embedding })}\n`).join(''),
  ...Object.fromEntries(
    ['<f2', '>f2', '<f4', '>f4', '<f8', '>f8'].map((type) => [
      `${type}.npy`,
      npy(`'${type}'`, [4, 3], pack(type, flat)),
    ]),
  ),
  'fortran.npy': npy("'<f8'", [4, 3], pack('<f8', byColumn), true),
  'fields.npy': npy(
    "[('tag', '|S2'), ('x', '<f4'), ('y', '>f8'), ('z', '<f2')]",
    [4],
    join(...ROWS.flatMap(([x, y, z]) => ['ab', pack('<f4', [x]), pack('>f8', [y]), pack('<f2', [z])])),
  ),
  'images.idx': idx([4, 1, 3], pack('>f4', flat)),
  'base.fvecs': fvecs(ROWS),
  'columns.parquet': parquet(
    columnsOf(ROWS).map((data, axis) => ({ name: 'xyz'[axis], data, type: 'DOUBLE' })),
    { rowGroupSize: 3 },
  ),
  'list.parquet': embeddings(ROWS),
  'text.ply': ply('ascii', 4, lines(ROWS, ' ')),
  'little.ply': ply('binary_little_endian', 4, pack('<f4', flat)),
  'big.ply': ply(
    'binary_big_endian',
    4,
    join([2], pack('>i4', [0, 1]), pack('>f4', flat)),
    'element face 1\nproperty list uchar int corners\n',
  ),
  'text.pcd': pcd('ascii', 4, lines(ROWS, ' ')),
  'binary.pcd': pcd('binary', 4, pack('<f4', flat)),
  'compressed.pcd': pcd('binary_compressed', 4, literalRuns(pack('<f4', byColumn))),
  'scan.las': las(4, ROWS),
  'nodes.tsp': tsplib('EUC_3D', 4, ROWS),
};

/** Cost tables whose rows are [0, 1, 2], [1, 0, 3] and [2, 3, 0]. */
export const TABLES = {
  'named.csv': 'client,A,B,C\nu,0,1,2\nv,1,0,3\nw,2,3,0\n',
  'bare.npy': npy("'<i4'", [3, 3], pack('<i4', [0, 1, 2, 1, 0, 3, 2, 3, 0])),
  'cap.txt': '3 3\n100 7\ncapacity 8\n100 9\n5\n0 1 2\n6\n1 0\n3\n7\n2 3 0\n',
  ...Object.fromEntries(
    Object.entries({
      FULL_MATRIX: '0 1 2 1 0 3 2 3 0',
      UPPER_ROW: '1 2 3',
      LOWER_DIAG_ROW: '0 1 0\n2 3 0',
      UPPER_DIAG_COL: '0 1 0 2 3 0',
      LOWER_DIAG_COL: '0 1 2 0 3 0',
    }).map(([layout, numbers]) => [
      `${layout}.tsp`,
      `NAME: t\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: ${layout}\nEDGE_WEIGHT_SECTION\n${numbers}\nEOF\n`,
    ]),
  ),
};
