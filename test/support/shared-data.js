// The reference data lives beside the project. Tests that need it skip without it, except in CI.
import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

export const sharedPath = (name) => fileURLToPath(new URL(`../../../shared/data/${name}`, import.meta.url));
export const FASHION_MNIST = '/usr/share/datasets/fashion-mnist/train-images-idx3-ubyte.gz';

/** Gives `present` back. When it is false, says what is skipped and how to get it; in CI, fails instead. */
export function available(present, what, remedy) {
  if (present) return true;
  if (process.env.CI) throw new Error(`CI needs ${what}: ${remedy}`);
  process.stderr.write(`Skipping the tests that need ${what}: ${remedy}\n`);
  return false;
}

export const hasSharedData = () =>
  available(existsSync(sharedPath('reference.json')), 'the reference data', 'put it in ../shared/data.');
export const hasFashionMnist = () =>
  available(existsSync(FASHION_MNIST), 'Fashion-MNIST', "install Debian's dataset-fashion-mnist.");
export const referenceRows = () => JSON.parse(readFileSync(sharedPath('reference.json'), 'utf8'));
