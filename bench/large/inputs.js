// Writes the large made-up inputs, file by file.
import { closeSync, mkdirSync, openSync, writeSync } from 'node:fs';
import { join } from 'node:path';

const ROWS_AT_ONCE = 4096;

/** Uniform numbers from 0 to 1, and Gaussian ones. */
function randomSource(seed) {
  let state = seed;
  const uniform = () => {
    state = (state + 0x9e3779b9) | 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x7feb352d);
    bits = Math.imul(bits ^ (bits >>> 15), 0x846ca68b);
    return (((bits ^ (bits >>> 16)) >>> 0) + 0.5) / 2 ** 32;
  };
  return { uniform, gaussian: () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform()) };
}

function writeFile(path, header, rows, blockOf) {
  const file = openSync(path, 'w');
  writeSync(file, header);
  for (let left = rows; left > 0; left -= ROWS_AT_ONCE) writeSync(file, blockOf(Math.min(left, ROWS_AT_ONCE)));
  closeSync(file);
  return path;
}

function npyHeader(rows, dimensions) {
  const dictionary = `{'descr': '<f4', 'fortran_order': False, 'shape': (${rows}, ${dimensions}), }`;
  return Buffer.from(`\x93NUMPY\x01\x00\x76\x00${dictionary.padEnd(117)}\n`, 'latin1');
}

/** Like text embeddings: each row mixes two of 5,000 topics of unequal size, which share 50 themes, and adds noise. */
export function writeEmbeddings(folder, { files, rows, dimensions }) {
  const { uniform, gaussian } = randomSource(1);
  const spectrum = Float32Array.from({ length: dimensions }, (_, axis) => (1 + axis / 16) ** -0.5);
  const direction = (size) => spectrum.map((spread) => size * spread * gaussian());
  const themes = Array.from({ length: 50 }, () => direction(0.6));
  const topics = Array.from({ length: 5000 }, (_, i) =>
    direction(0.7).map((value, axis) => value + themes[i % 50][axis]),
  );
  const noise = Float32Array.from({ length: 2 ** 20 + dimensions }, () => 0.6 * gaussian());
  const anyTopic = () => topics[Math.floor(topics.length * uniform() ** 2)];
  function blockOf(count) {
    const block = new Float32Array(count * dimensions);
    for (let start = 0; start < block.length; start += dimensions) {
      const [main, second, share] = [anyTopic(), anyTopic(), 0.7 * uniform()];
      const [one, other] = [Math.floor(2 ** 20 * uniform()), Math.floor(2 ** 20 * uniform())];
      for (let axis = 0; axis < dimensions; axis++)
        block[start + axis] =
          main[axis] + share * second[axis] + spectrum[axis] * (noise[one + axis] + noise[other + axis]);
    }
    return block;
  }
  mkdirSync(folder, { recursive: true });
  const header = npyHeader(rows / files, dimensions);
  return Array.from({ length: files }, (_, i) => writeFile(join(folder, `${i}.npy`), header, rows / files, blockOf));
}

/** LAS tiles of an airborne scan at 20 points a square metre: hills, and a third of the points in the crowns of trees. */
export function writeScan(folder, { files, rows }) {
  const { uniform, gaussian } = randomSource(2);
  const count = rows / files;
  const side = Math.sqrt(count / 20);
  const header = Buffer.alloc(227);
  header.write('LASF');
  header.set([1, 2], 24);
  header.writeUInt16LE(227, 94);
  header.writeUInt32LE(227, 96);
  header.writeUInt16LE(20, 105);
  header.writeUInt32LE(count, 107);
  [0.001, 0.001, 0.001, 5e5, 4e6, 0].forEach((value, i) => header.writeDoubleLE(value, 131 + 8 * i));
  mkdirSync(folder, { recursive: true });
  return Array.from({ length: files }, (_, tile) => {
    const anywhere = () => [side * ((tile >> 1) + uniform()), side * ((tile & 1) + uniform())];
    const trees = Array.from({ length: Math.ceil(count / 3000) }, anywhere);
    return writeFile(join(folder, `${tile}.las`), header, count, (length) => {
      const block = new Int32Array(5 * length);
      for (let start = 0; start < block.length; start += 5) {
        const tree = uniform() < 1 / 3 && trees[Math.floor(trees.length * uniform())];
        const [x, y] = tree ? [tree[0] + 2 * gaussian(), tree[1] + 2 * gaussian()] : anywhere();
        const ground = 30 * Math.sin(x / 170) * Math.cos(y / 230) + 2 * Math.sin(x / 13 + y / 17);
        block.set([1000 * x, 1000 * y, 1000 * (ground + (tree ? 12 + 3 * gaussian() : 0.05 * uniform()))], start);
      }
      return block;
    });
  });
}
