import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { readCosts, readPoints } from '../../src/io/index.ts';
import { hasSharedData, sharedPath } from '../support/shared-data.js';
import { read } from './files.js';

const SIMPLE = [1065, 3, 6339470925.330008];
const UTM = [10, 3, 167154581.18];
/** Rows, columns and the checksum below, from a reading with NumPy. The LAZ and Parquet files are checked against their LAS forms. */
const EXPECTED = {
  '1.0_0.las': [1, 3, 9676518.24],
  '1.2_3.las': [1, 3, 9676518.24],
  '1.2-with-color.npy': [1065, 3, 633947092533],
  '1.2-with-color.parquet': SIMPLE,
  '1.2-with-color_rowgroups.parquet': SIMPLE,
  'autzen-utm.pcd': [1065, 3, 22876734590.450047],
  'autzen_trim.laz': [110000, 3, 653891151961.8319],
  'crlf_test.txt': UTM,
  'extrabytes.las': SIMPLE,
  'mesh.ply': [4, 3, 49],
  'perlin.npy': [100, 100, 445.038064915816],
  'quoted.txt': [9, 3, 1207],
  'simple.las': SIMPLE,
  'simple.laz': SIMPLE,
  'simple_binary.ply': [3, 3, 11],
  'simple_text.ply': [3, 3, 11],
  'sized_dims.ply': [1, 2, 24693],
  'test.pts': [19, 3, -3266.1371940000004],
  'test1_4.las': [1000, 3, 14060545885.028294],
  'text_extradim.ply': [1, 3, -28.82123655],
  'twodim.npy': [6, 3, 238],
  'utm17_1.geojson': UTM,
  'utm17_1.txt': UTM,
  'utm17_2.txt': UTM,
  'utm17_space.pcd': UTM,
};
const REFUSED = { 'no-points.las': 'it holds no points', 'LICENSE-PDAL.txt': 'no column holds coordinates' };

const checksum = (data) => data.reduce((sum, value, i) => sum + value * (1 + (i % 7)), 0);

describe.runIf(hasSharedData())('files as other tools write them', () => {
  test('every file of formats/ reads right or gets a clear message', async () => {
    for (const name of readdirSync(sharedPath('formats'))) {
      const reading = readPoints(sharedPath(`formats/${name}`));
      if (name in REFUSED) await expect(reading).rejects.toThrow(REFUSED[name]);
      else
        expect(
          await reading.then(({ points: { data, dimensions } }) => [
            data.length / dimensions,
            dimensions,
            checksum(data),
          ]),
          name,
        ).toEqual(EXPECTED[name]);
    }
  });

  test('the LAZ and LAS forms of a scan give the same points', async () => {
    const [laz, las] = await Promise.all(
      ['formats/autzen_trim.laz', 'autzen_trim.las'].map(
        async (name) => (await readPoints(sharedPath(name))).points.data,
      ),
    );
    expect(Buffer.from(laz.buffer).equals(Buffer.from(las.buffer))).toBe(true);
  });

  test('a LAZ file that is cut short or overstates its count is refused', async () => {
    const bytes = readFileSync(sharedPath('formats/simple.laz'));
    await expect(read(bytes.subarray(0, 9000))).rejects.toThrow('cut short');
    bytes.writeUInt32LE(4e8, 107);
    await expect(read(bytes)).rejects.toThrow('do not hold the 400,000,000 points');
  });

  test.each([
    ['gr17', 17, 633],
    ['si175', 175, 113],
  ])('the explicit matrix of %s', async (name, size, firstDistance) => {
    const { data, dimensions } = (await readCosts(sharedPath(`tsplib/${name}.tsp`))).costs;
    expect([dimensions, data.length, data[0], data[1], data[size]]).toEqual([
      size,
      size * size,
      0,
      firstDistance,
      firstDistance,
    ]);
  });
});
