// Inputs for whole solves, and a float64 check of what comes back that shares no code with the product.
import { expect } from 'vitest';
import { samplePoints } from '../../src/io/samples.ts';

const EARTH_KM = 6371.0088;

export const rowsOf = ({ data, dimensions }) => Array.from({ length: data.length / dimensions }, (_, row) => data.subarray(row * dimensions, (row + 1) * dimensions));

/** Points on a curved sheet. `change` gets each coordinate, its row and its axis. */
export function sheet(count, dimensions, change, seed = 1) {
  const { data } = samplePoints({ shape: 'manifold', count, dimensions, intrinsicDimensions: Math.min(2, dimensions), seed });
  return { data: change ? Float64Array.from(data, (value, at) => change(value, Math.floor(at / dimensions), at % dimensions)) : data, dimensions };
}

function sumOver(a, term) {
  let sum = 0;
  for (let axis = 0; axis < a.length; axis++) sum += term(axis);
  return sum;
}

const DISTANCES = {
  euclidean: (a, b) => Math.sqrt(sumOver(a, (axis) => (a[axis] - b[axis]) ** 2)),
  manhattan: (a, b) => sumOver(a, (axis) => Math.abs(a[axis] - b[axis])),
  cosine(a, b) {
    const [lengthA, lengthB] = [a, b].map((row) => Math.sqrt(sumOver(row, (axis) => row[axis] ** 2)));
    return Math.sqrt(sumOver(a, (axis) => (a[axis] / lengthA - b[axis] / lengthB) ** 2));
  },
  haversine(a, b) {
    const [latitudeA, longitudeA, latitudeB, longitudeB] = [...a, ...b].map((degrees) => (degrees * Math.PI) / 180);
    const squared = Math.sin((latitudeA - latitudeB) / 2) ** 2 + Math.cos(latitudeA) * Math.cos(latitudeB) * Math.sin((longitudeA - longitudeB) / 2) ** 2;
    return 2 * EARTH_KM * Math.asin(Math.sqrt(squared));
  },
};

/** Checks that every label is a nearest facility and every distance right, and gives the weighted sum of distances. */
export function expectNearest(points, facilities, { labels, distances }, { metric = 'euclidean', weights } = {}) {
  const places = rowsOf(facilities);
  // Degrees and unit rows pass through another form, which costs a few digits.
  const slack = { haversine: 1e-9, cosine: 1e-14 }[metric] ?? 0;
  let total = 0;
  const wrong = rowsOf(points).findIndex((point, row) => {
    const lengths = places.map((place) => DISTANCES[metric](point, place));
    const length = lengths[labels[row]];
    total += (weights?.[row] ?? 1) * length;
    return !(length <= (1 + 1e-12) * Math.min(...lengths) + slack && Math.abs(distances[row] - length) <= 1e-9 * length + slack);
  });
  expect(wrong, 'the first point with a wrong label or distance').toBe(-1);
  return total;
}

export function expectSound(points, solution, options = {}) {
  const opened = solution.count - (options.existing?.length ?? 0);
  const cost = (options.k ? 0 : (options.openingCost ?? solution.openingCost)) * opened + expectNearest(points, solution.facilities, solution, options);
  expect(Math.abs(solution.cost / cost - 1)).toBeLessThan(1e-6);
  if (options.k) expect(solution.count).toBe(options.k);
}

/** All that a seed must fix. */
export const outcomeOf = ({ cost, labels, distances, facilities }) => ({ cost, labels, distances, facilities });
