// Rate and peak memory of reading large files, each beside a peer: `node bench/read.js [scale]`, after a build.
// A scale of 0.1 makes the files a tenth of the size. Each reading runs in a process of its own.
import { execFileSync } from 'node:child_process';
import { createReadStream, mkdtempSync, readFileSync, rmSync, statSync, truncateSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { encodePoints, readPoints, samplePoints } from '../dist/node/io.js';

const ALLOWANCE_BYTES = 200e6;

/** Each gives the array that it has read. */
const READERS = {
  readPoints: async (path) => (await readPoints(path)).points.data,
  'fs.readFileSync, unchecked': async (path) => readFileSync(path),
  async 'Papa Parse, streamed'(path) {
    const { default: Papa } = await import('papaparse');
    const numbers = [];
    const chunk = ({ data }) => data.forEach(({ x, y, z }) => numbers.push(Number(x), Number(y), Number(z)));
    await new Promise((complete, error) =>
      Papa.parse(createReadStream(path, 'utf8'), { header: true, skipEmptyLines: true, chunk, complete, error }),
    );
    return Float64Array.from(numbers);
  },
};

function* namedRows(count) {
  const { data } = samplePoints({ count, dimensions: 3 });
  let piece = 'name,x,y,z\n';
  for (let row = 0; row < count; row++) {
    piece += `"Stop ${row}, north",${Array.from(data.subarray(3 * row, 3 * row + 3), (value) => (1e5 * value).toFixed(3))}\n`;
    if (piece.length < 1e5) continue;
    yield piece;
    piece = '';
  }
  yield piece;
}

const FILES = [
  {
    name: 'vectors.npy',
    rows: 2_000_000,
    peer: 'fs.readFileSync, unchecked',
    content: (count) => encodePoints(samplePoints({ count, dimensions: 128 }), 'npy'),
  },
  { name: 'stops.csv', rows: 5_000_000, peer: 'Papa Parse, streamed', content: namedRows },
];

async function measure(reader, path) {
  const [started, before] = [performance.now(), process.cpuUsage()];
  const { byteLength } = await READERS[reader](path);
  const { user, system } = process.cpuUsage(before);
  return {
    seconds: (performance.now() - started) / 1000,
    cpuSeconds: (user + system) / 1e6,
    arrayBytes: byteLength,
    peakBytes: 1024 * process.resourceUsage().maxRSS,
  };
}

/** The files are written in a process of their own too, as Linux starts a child's peak memory at that of its parent. */
const inChild = (...words) =>
  execFileSync(process.execPath, [fileURLToPath(import.meta.url), ...words], { encoding: 'utf8' });

async function timeRefusal(path) {
  truncateSync(path, statSync(path).size - 1);
  const started = performance.now();
  const { message = 'It was accepted.' } = await readPoints(path, { name: 'the .npy less one byte' }).catch(
    (error) => error,
  );
  console.log(`After ${Math.ceil(performance.now() - started)} ms, ${message}`);
}

async function compare(folder, scale) {
  const table = [];
  for (const { name, rows, peer } of FILES) {
    const path = join(folder, name);
    inChild('write', name, path, String(Math.ceil(rows * scale)));
    const megabytes = statSync(path).size / 1e6;
    for (const reader of ['readPoints', peer]) {
      const { seconds, cpuSeconds, arrayBytes, peakBytes } = JSON.parse(inChild('read', reader, path));
      const allowed = 2 * arrayBytes + ALLOWANCE_BYTES;
      if (reader === 'readPoints' && peakBytes > allowed) process.exitCode = 1;
      const figures = {
        'file, MB': megabytes,
        s: seconds,
        'MB/s': megabytes / seconds,
        'MB/CPU s': megabytes / cpuSeconds,
        'peak, MB': peakBytes / 1e6,
        'allowed, MB': allowed / 1e6,
      };
      table.push({
        file: name,
        reader,
        ...Object.fromEntries(Object.entries(figures).map(([label, value]) => [label, Number(value.toPrecision(3))])),
      });
    }
    if (name.endsWith('.npy')) await timeRefusal(path);
    rmSync(path);
  }
  console.table(table);
  if (process.exitCode) console.error('readPoints took more than twice the array plus 200 MB.');
}

const [task = '1', name, path, count] = process.argv.slice(2);
if (task === 'write') await writeFile(path, FILES.find((file) => file.name === name).content(Number(count)));
else if (task === 'read') console.log(JSON.stringify(await measure(name, path)));
else {
  if (!(Number(task) > 0)) throw new Error(`The scale must be a number above 0, but is ${task}.`);
  const folder = mkdtempSync(join(tmpdir(), 'ufl-bench-'));
  try {
    await compare(folder, Number(task));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
