import { sumOf } from '../../problem/groups.js';

/** Lets a part that claims nothing take what the others have no room for. */
const LEAST_CLAIM = 1e-9;
const HALVINGS = 200;

/**
 * Whole numbers that sum to `total`, in proportion to `claims` and each at most its `rooms`, which must sum to `total`
 * or more. Shares are rounded up, so that a part with a claim is the last to be left without.
 */
export function apportion(total: number, claims: number[], rooms: number[]): number[] {
  const sharesAt = (scale: number): number[] =>
    claims.map((claim, i) =>
      Math.min(rooms[i], claim > 0 ? Math.ceil(scale * claim) : Math.floor(scale * LEAST_CLAIM)),
    );
  let [low, high] = [0, (total + 1) / LEAST_CLAIM];
  for (let halving = 0; halving < HALVINGS; halving++) {
    const middle = (low + high) / 2;
    if (sumOf(sharesAt(middle)) <= total) low = middle;
    else high = middle;
  }
  // Several shares may step up at the same scale. The largest claims go first.
  const shares = sharesAt(low);
  const next = sharesAt(high);
  let left = total - sumOf(shares);
  for (const i of [...claims.keys()].sort((a, b) => claims[b] - claims[a])) {
    const more = Math.min(left, next[i] - shares[i]);
    shares[i] += more;
    left -= more;
  }
  return shares;
}
