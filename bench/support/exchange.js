// How a run's process gets its input and hands back its answer: arrays as raw files, figures as JSON on standard output.
import { closeSync, existsSync, openSync, readFileSync, readSync, statSync, writeSync } from 'node:fs';
import { join } from 'node:path';

const PAGE_BYTES = 4096;
const ANSWER = { labels: Int32Array, sites: Int32Array, centres: Float64Array };

export function readArray(path, Type) {
  if (!existsSync(path)) return undefined;
  const bytes = new Uint8Array(statSync(path).size);
  inPieces(path, 'r', bytes, readSync);
  // A virtual machine may map a page only when it is first used, which belongs to reading. The Python peers do the same.
  for (let at = 0; at < bytes.length; at += PAGE_BYTES) Atomics.load(bytes, at);
  return new Type(bytes.buffer);
}

export function writeArrays(folder, arrays) {
  for (const [name, array] of Object.entries(arrays))
    if (array)
      inPieces(join(folder, name), 'w', new Uint8Array(array.buffer, array.byteOffset, array.byteLength), writeSync);
}

/** One call moves at most 2 GiB. */
function inPieces(path, mode, bytes, move) {
  const file = openSync(path, mode);
  for (let at = 0; at < bytes.length;) at += move(file, bytes.subarray(at, at + 2 ** 30));
  closeSync(file);
}

/** Returns the first arguments of every run on this input. */
export function writeInput(folder, { points: { data, dimensions }, weights, prices }) {
  writeArrays(folder, { points: data, weights, prices });
  return [folder, data.BYTES_PER_ELEMENT, dimensions];
}

export const readAnswer = (folder) =>
  Object.fromEntries(Object.entries(ANSWER).map(([name, Type]) => [name, readArray(join(folder, name), Type)]));

/** The arguments of a run: the input's folder, bytes a number, dimensions, the answer's folder, then the run's own. */
export function receive() {
  const [folder, bytes, dimensions, answerFolder, ...rest] = process.argv.slice(2);
  const points = {
    data: readArray(join(folder, 'points'), bytes === '4' ? Float32Array : Float64Array),
    dimensions: Number(dimensions),
  };
  const [weights, prices] = ['weights', 'prices'].map((name) => readArray(join(folder, name), Float64Array));
  const reply = (figures, answer) => {
    console.log(JSON.stringify({ ...figures, peakBytes: peakBytes() }));
    writeArrays(answerFolder, answer);
  };
  return { points, weights, prices, rest, reply };
}

/** On Linux, `maxRSS` starts from the parent's. */
function peakBytes() {
  const status = existsSync('/proc/self/status') ? readFileSync('/proc/self/status', 'utf8') : '';
  return 1024 * (/VmHWM:\s*(\d+)/.exec(status)?.[1] ?? process.resourceUsage().maxRSS);
}
