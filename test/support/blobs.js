// Gaussian blobs whose right clustering is known.
/** Seeded, and apart from the product's own, so that benchmarks can load this file too. */
export function randomFrom(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  const uniform = () => {
    state = (state + 0x6d2b79f5) | 0;
    const bits = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    const mixed = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
    return (((mixed ^ (mixed >>> 15)) >>> 0) + 0.5) / 2 ** 32;
  };
  return { uniform, gaussian: () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform()) };
}

/** No two centres are nearer than `apart` times a blob's radius. `blobOf` has each row's blob. */
export function blobs(seed, { sizes, dimensions, apart }) {
  const random = randomFrom(seed);
  const least = apart * Math.sqrt(dimensions);
  const spread = apart * Math.max(1, (2 * sizes.length ** (1 / dimensions)) / Math.sqrt(dimensions));
  const centres = [];
  while (centres.length < sizes.length) {
    const centre = Array.from({ length: dimensions }, () => spread * random.gaussian());
    const squares = (other) => other.reduce((sum, value, axis) => sum + (value - centre[axis]) ** 2, 0);
    if (centres.every((other) => squares(other) >= least ** 2)) centres.push(centre);
  }
  const keyed = sizes.flatMap((size, blob) => Array.from({ length: size }, () => [random.uniform(), blob]));
  const blobOf = keyed.sort(([a], [b]) => a - b).map(([, blob]) => blob);
  const data = new Float32Array(blobOf.length * dimensions);
  for (let i = 0; i < data.length; i++)
    data[i] = centres[blobOf[Math.floor(i / dimensions)]][i % dimensions] + random.gaussian();
  return { points: { data, dimensions }, blobOf };
}

/** Sizes from `least` to `most`, evenly spread in the logarithm, with both ends among them. */
export const unequalSizes = (count, least, most) =>
  Array.from({ length: count }, (_, blob) => Math.round(least * (most / least) ** (blob / (count - 1))));

/** Whether the labels split the rows exactly as the blobs do. */
export function matches(labels, blobOf) {
  const pairs = new Set(blobOf.map((blob, row) => `${blob} ${labels[row]}`));
  return pairs.size === new Set(blobOf).size && pairs.size === new Set(labels.subarray(0, blobOf.length)).size;
}

export function gaussians(seed, count, dimensions) {
  return blobs(seed, { sizes: [count], dimensions, apart: 0 }).points;
}
