// Invertible Bloom tables, one for each layer of a sample. Overfull layers are lost;
// the rest are a sample of known rate.
import { absorb, add, invert, multiply, negate, signed } from './field.js';

/** Layer i takes the lots from 2^-DEPTHS[i + 1] up to 2^-DEPTHS[i]. The steps widen where only huge streams reach. */
const DEPTHS = [0, 1, 2, 3, 4, 5, 6, 7, 9, 11, 13, 15, 18, 21, Infinity];
export const LAYERS = DEPTHS.length - 1;
/** An entry is added to one slot in each of this many parts of its layer. */
export const PARTS = 3;
/** A slot and an entry are both a count, a hash of the key, the key and then the sums. */
export const KEY = 2;

const LAYER_BY_ZEROS = Uint8Array.from({ length: 33 }, (_, zeros) => DEPTHS.findLastIndex((depth) => depth <= zeros));

export interface TableShape {
  keyWords: number;
  sumWords: number;
  slotsPerPart: number;
}

/** All that was added under one key. */
export interface Entry {
  count: number;
  key: Int32Array;
  sums: Int32Array;
}

export interface Recovery {
  entries: Entry[];
  /** The chance that a key is among the entries. */
  rate: number;
  /** Whether something was removed that had not been added. */
  overdrawn: boolean;
  /** The counts in one part of each layer that could not be read. */
  lostCounts: Int32Array[];
}

export function tableWords({ keyWords, sumWords, slotsPerPart }: TableShape): number {
  return LAYERS * PARTS * slotsPerPart * (KEY + keyWords + sumWords);
}

export class RecoveryTable {
  /** The caller writes the key and the sums here, from `KEY` on, before each `update`. */
  readonly entry: Int32Array;
  /** Two 32-bit hashes of the key, from `hashKey`. With one, some two keys of a layer would share all their slots. */
  readonly hashes = new Int32Array(2);
  private readonly layerWords: number;

  constructor(
    private readonly shape: TableShape,
    private readonly words: Int32Array,
    private readonly salt: number,
  ) {
    this.entry = new Int32Array(KEY + shape.keyWords + shape.sumWords);
    this.layerWords = words.length / LAYERS;
  }

  /** Sets `hashes` from the key in `entry`, and returns a third hash that is drawn from both. */
  hashKey(): number {
    const { entry, hashes } = this;
    let first = this.salt;
    let second = ~first;
    for (let i = KEY, end = KEY + this.shape.keyWords; i < end; i++) {
      first = absorb(first, entry[i]);
      second = absorb(second, entry[i]);
    }
    hashes[0] = first;
    hashes[1] = second;
    return absorb(first, second);
  }

  /** Adds or removes `entry`, and overwrites it. Call `hashKey` first. The 32 random bits of `lot` pick the layer. */
  update(lot: number, sign: 1 | -1): void {
    const { entry, words } = this;
    const width = entry.length;
    entry[0] = 1;
    entry[1] = this.hashes[0] >>> 2;
    if (sign < 0) for (let i = 0; i < width; i++) entry[i] = negate(entry[i]);
    const layer = LAYER_BY_ZEROS[Math.clz32(lot)] * this.layerWords;
    const first = layer + this.slotOf(0);
    const second = layer + this.slotOf(1);
    const third = layer + this.slotOf(2);
    for (let i = 0; i < width; i++) {
      const word = entry[i];
      words[first + i] = add(words[first + i], word);
      words[second + i] = add(words[second + i], word);
      words[third + i] = add(words[third + i], word);
    }
  }

  /** Reads the layers from the sparsest on, and leaves the table as it is. */
  recover(): Recovery {
    const recovery: Recovery = { entries: [], rate: 0, overdrawn: false, lostCounts: [] };
    const width = this.entry.length;
    // One layer may fail by chance; after two in a row, the fuller ones are hopeless.
    for (let layer = LAYERS - 1, failures = 0; layer >= 0; layer--) {
      const words = this.words.subarray(layer * this.layerWords, (layer + 1) * this.layerWords);
      if (failures < 2 && this.peel(words.slice(), recovery)) {
        recovery.rate += 2 ** -DEPTHS[layer] - 2 ** -DEPTHS[layer + 1];
        failures = 0;
      } else {
        recovery.lostCounts.push(
          Int32Array.from({ length: this.shape.slotsPerPart }, (_, slot) => signed(words[slot * width])),
        );
        failures++;
      }
    }
    return recovery;
  }

  private slotOf(part: number): number {
    const { slotsPerPart } = this.shape;
    const hash = absorb(this.hashes[0] + part + 1, this.hashes[1]);
    return (part * slotsPerPart + ((hash >>> 1) % slotsPerPart)) * this.entry.length;
  }

  /**
   * Takes out keys that are alone in a slot, which leaves others alone.
   * Adds them to `recovery` if that empties the layer.
   */
  private peel(words: Int32Array, recovery: Recovery): boolean {
    const { entry } = this;
    const width = entry.length;
    const sumsStart = KEY + this.shape.keyWords;
    const found: Entry[] = [];
    const pending = Array.from({ length: words.length / width }, (_, slot) => slot * width);
    for (let slot = pending.pop(); slot !== undefined; slot = pending.pop()) {
      const count = words[slot];
      if (count === 0) continue;
      const inverse = count === 1 ? 1 : invert(count);
      for (let i = 1; i < sumsStart; i++) entry[i] = multiply(words[slot + i], inverse);
      this.hashKey();
      if (entry[1] !== this.hashes[0] >>> 2) continue;
      const homes = Array.from({ length: PARTS }, (_, part) => this.slotOf(part));
      if (!homes.includes(slot)) continue;
      const content = words.slice(slot, slot + width);
      for (const home of homes)
        for (let i = 0; i < width; i++) words[home + i] = add(words[home + i], negate(content[i]));
      pending.push(...homes);
      content.set(entry.subarray(KEY, sumsStart), KEY);
      found.push({ count: signed(count), key: content.subarray(KEY, sumsStart), sums: content.subarray(sumsStart) });
      // A layer holds fewer keys than slots; forged bytes could otherwise go round for ever.
      if (found.length * width > words.length) return false;
      recovery.overdrawn ||= signed(count) < 0;
    }
    if (words.some((word, i) => word !== 0 && i % width < sumsStart)) return false;
    // Sums without a count: one thing was added under a key and another removed.
    recovery.overdrawn ||= words.some((word) => word !== 0);
    for (const item of found) recovery.entries.push(item);
    return true;
  }
}
