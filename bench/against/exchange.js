// Hands any call to a process through a folder. A matrix goes as a raw file, as it may pass the size of a buffer.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { readArray, writeArrays } from '../support/exchange.js';

export const save = (folder, name, value) => writeFileSync(join(folder, name), serialize(value));
export const load = (folder, name) => deserialize(readFileSync(join(folder, name)));

export function saveCall(folder, { call, input, options }) {
  writeArrays(folder, { data: input.data });
  const rest = input.data ? { dimensions: input.dimensions } : input;
  save(folder, 'call', { call, input: rest, options, type: input.data?.constructor.name });
}

export function loadCall(folder) {
  const { call, input, options, type } = load(folder, 'call');
  if (type) input.data = readArray(join(folder, 'data'), globalThis[type]);
  return { call, input, options };
}
