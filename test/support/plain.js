// Distances and list helpers that import nothing, so that Node can load them without a bundler.
const RADIANS = Math.PI / 180;
export const unit = (row) => row.map((value) => value / Math.hypot(...row));
export const euclidean = (a, b) => Math.hypot(...a.map((value, axis) => value - b[axis]));

export const DISTANCES = {
  euclidean,
  manhattan: (a, b) => a.reduce((sum, value, axis) => sum + Math.abs(value - b[axis]), 0),
  cosine: (a, b) => euclidean(unit(a), unit(b)),
  haversine: (a, b) => {
    const [north, east] = [0, 1].map((axis) => Math.sin(((a[axis] - b[axis]) * RADIANS) / 2) ** 2);
    return (
      2 *
      6371.0088 *
      Math.asin(Math.min(1, Math.sqrt(north + Math.cos(a[0] * RADIANS) * Math.cos(b[0] * RADIANS) * east)))
    );
  },
};

export const range = (count, make = (i) => i) => Array.from({ length: count }, (_unset, i) => make(i));
export const sum = (values) => values.reduce((total, value) => total + value, 0);
export const flat = (rows) => ({ data: Float64Array.from(rows.flat()), dimensions: rows[0].length });
export const pick = (random, choices) => choices[random.below(choices.length)];

/** Reads an option that is a number, a list or absent. */
export const amountAt = (amounts, index, otherwise) =>
  typeof amounts === 'object' ? amounts[index] : (amounts ?? otherwise);
