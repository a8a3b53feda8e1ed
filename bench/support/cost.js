// The cost of an answer, by plain float64 loops that share nothing with the product.
export const RADIANS = Math.PI / 180;
export const EARTH_RADIUS = 6371.0088;

export function euclidean(a, aStart, b, bStart, dimensions) {
  let sum = 0;
  for (let axis = 0; axis < dimensions; axis++) {
    const difference = a[aStart + axis] - b[bStart + axis];
    sum += difference * difference;
  }
  return Math.sqrt(sum);
}

/** The distance between two rows once both have length 1. */
function chord(a, aStart, b, bStart, dimensions) {
  let [product, aSquares, bSquares] = [0, 0, 0];
  for (let axis = 0; axis < dimensions; axis++) {
    product += a[aStart + axis] * b[bStart + axis];
    aSquares += a[aStart + axis] ** 2;
    bSquares += b[bStart + axis] ** 2;
  }
  return Math.sqrt(Math.max(0, 2 - (2 * product) / Math.sqrt(aSquares * bSquares)));
}

function haversine(a, aStart, b, bStart) {
  const [north, east] = [0, 1].map((axis) => Math.sin(((a[aStart + axis] - b[bStart + axis]) * RADIANS) / 2) ** 2);
  return (
    2 *
    EARTH_RADIUS *
    Math.asin(Math.sqrt(Math.min(1, north + Math.cos(a[aStart] * RADIANS) * Math.cos(b[bStart] * RADIANS) * east)))
  );
}

/** An answer has `labels`, and either `sites` or `centres`. */
export function costOf(
  { points: { data, dimensions }, weights, prices, metric, isTable },
  { labels, sites, centres },
  openingCost = 0,
) {
  const distance = { haversine, cosine: chord }[metric] ?? euclidean;
  const count = sites?.length ?? centres.length / dimensions;
  let cost = prices ? sites.reduce((sum, site) => sum + prices[site], 0) : count * openingCost;
  for (let row = 0; row < data.length / dimensions; row++) {
    const place = sites ? sites[labels[row]] : labels[row];
    cost +=
      (weights?.[row] ?? 1) *
      (isTable
        ? data[row * dimensions + place]
        : distance(data, row * dimensions, centres ?? data, place * dimensions, dimensions));
  }
  return { count, cost };
}
