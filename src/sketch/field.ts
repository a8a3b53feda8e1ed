// Arithmetic modulo a prime. Sums are exact, so their order never shows, and any count can be divided out of a sum.
import { mix32 } from '../problem/random.js';

export const PRIME = 2 ** 31 - 1;

export function add(a: number, b: number): number {
  const excess = (a - PRIME + b) | 0;
  return (excess + ((excess >> 31) & PRIME)) | 0;
}

export function negate(a: number): number {
  return a === 0 ? 0 : PRIME - a;
}

export function multiply(a: number, b: number): number {
  return (((a * (b >>> 16)) % PRIME) * 2 ** 16 + a * (b & 0xffff)) % PRIME;
}

/** By the extended Euclidean algorithm. `a` is not 0. */
export function invert(a: number): number {
  let [remainder, next, factor, nextFactor] = [PRIME, a, 0, 1];
  while (next !== 0) {
    const quotient = Math.floor(remainder / next);
    [remainder, next, factor, nextFactor] = [
      next,
      remainder - quotient * next,
      nextFactor,
      factor - quotient * nextFactor,
    ];
  }
  return factor < 0 ? factor + PRIME : factor;
}

/** The integer of least size that `a` stands for. */
export function signed(a: number): number {
  return a > PRIME / 2 ? a - PRIME : a;
}

/** Folds a word into a running 32-bit hash. */
export function absorb(hash: number, word: number): number {
  return mix32((hash + 0x9e3779b9) ^ word) | 0;
}
