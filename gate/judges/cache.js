// Keeps the judges' answers on disk, under a hash of the problem and of the code that judged it.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';

const FOLDER = join(tmpdir(), 'ufl-gate-cache');
const HERE = new URL('.', import.meta.url);
const SOURCES = [
  ...readdirSync(HERE).filter((name) => name !== 'audit.js'),
  '../problems/random.js',
  ...['blobs', 'highs', 'plain'].map((name) => `../../test/support/${name}.js`),
];
const sourceHash = SOURCES.reduce((hash, name) => hash.update(readFileSync(new URL(name, HERE))), createHash('sha256'));

export function cached(question, answer) {
  const hash = sourceHash.copy();
  const text = JSON.stringify(question, (_name, value) => {
    if (!ArrayBuffer.isView(value)) return value;
    hash.update(value);
    return `${value.constructor.name} ${value.length}`;
  });
  const path = join(FOLDER, hash.update(text).digest('hex'));
  if (existsSync(path)) return deserialize(readFileSync(path));
  const value = answer();
  mkdirSync(FOLDER, { recursive: true });
  // Another job must never read half a file.
  writeFileSync(`${path}.${process.pid}`, serialize(value));
  renameSync(`${path}.${process.pid}`, path);
  return value;
}
