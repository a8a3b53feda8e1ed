/** Spreads every bit of a 32-bit integer over the result. */
export function mix32(value: number): number {
  let bits = Math.imul(value ^ (value >>> 16), 0x7feb352d);
  bits = Math.imul(bits ^ (bits >>> 15), 0x846ca68b);
  return (bits ^ (bits >>> 16)) >>> 0;
}

/** Seeded random numbers: a hashed 64-bit counter. */
export class Random {
  private counter = 0;
  private key: number;

  /** `seed` is any safe integer. */
  constructor(seed: number) {
    this.key = mix32(mix32(Math.floor(seed / 2 ** 32) + 0x9e3779b9) ^ seed);
  }

  uint32(): number {
    this.counter = (this.counter + 1) | 0;
    if (this.counter === 0) this.key = mix32(this.key + 1);
    return mix32(mix32(this.counter) + this.key);
  }

  /** Uniform strictly between 0 and 1. */
  uniform(): number {
    return (this.uint32() + 0.5) / 2 ** 32;
  }

  /** An integer from 0 up to, but not including, `end`. */
  below(end: number): number {
    return Math.floor(this.uniform() * end);
  }

  gaussian(): number {
    return Math.sqrt(-2 * Math.log(this.uniform())) * Math.cos(2 * Math.PI * this.uniform());
  }

  /** The integers below `count` in random order. */
  permutation(count: number): Uint32Array {
    const order = new Uint32Array(count);
    for (let i = 0; i < count; i++) {
      const j = this.below(i + 1);
      order[i] = order[j];
      order[j] = i;
    }
    return order;
  }
}
