// Random numbers that depend on a case's name alone, and share nothing with the product's.
import { createHash } from 'node:crypto';
import { randomFrom } from '../../test/support/blobs.js';
import { range } from '../../test/support/plain.js';

export function randomFor(...names) {
  const { uniform, gaussian } = randomFrom(createHash('sha256').update(names.join()).digest().readInt32LE());
  const below = (end) => Math.floor(uniform() * end);
  /** Evenly spread in the logarithm. */
  const between = (least, most) => least * (most / least) ** uniform();

  function permutation(count) {
    const order = range(count);
    for (let last = count - 1; last > 0; last--) {
      const other = below(last + 1);
      [order[last], order[other]] = [order[other], order[last]];
    }
    return order;
  }

  /** An index, with a chance in proportion to its share. It is -1 if all shares are 0. */
  function byShare(shares) {
    let left = uniform() * shares.reduce((total, share) => total + share, 0);
    return shares.findIndex((share) => (left -= share) < 0);
  }

  return {
    uniform,
    gaussian,
    below,
    between,
    permutation,
    byShare,
    whole: (least, most) => Math.round(between(least, most)),
    chance: (share) => uniform() < share,
    pick: (choices) => choices[below(choices.length)],
  };
}
