// Each metric as a map into flat rows, a length between two of them, and a median, in plain float64.
import { EARTH_RADIUS, euclidean, RADIANS } from '../../bench/support/cost.js';
import { range, sum } from '../../test/support/plain.js';

const WEISZFELD_STEPS = 8;

function alongAxes(a, aStart, b, bStart, dimensions) {
  let length = 0;
  for (let axis = 0; axis < dimensions; axis++) length += Math.abs(a[aStart + axis] - b[bStart + axis]);
  return length;
}

function unit(row) {
  const length = Math.hypot(...row);
  return row.map((value) => value / length);
}

function greatCircle(a, aStart, b, bStart) {
  const chord = euclidean(a, aStart, b, bStart, 3);
  // Unlike the arcsine of the chord, this stays exact near the antipode.
  let squares = 0;
  for (let axis = 0; axis < 3; axis++) squares += (a[aStart + axis] + b[bStart + axis]) ** 2;
  return 2 * EARTH_RADIUS * Math.atan2(chord, Math.sqrt(squares));
}

function onGlobe([latitude, longitude]) {
  const ring = Math.cos(latitude * RADIANS);
  return [ring * Math.cos(longitude * RADIANS), ring * Math.sin(longitude * RADIANS), Math.sin(latitude * RADIANS)];
}

function weiszfeld({ data, dimensions }, members, weightOf, from) {
  let place = from;
  for (let step = 0; step < WEISZFELD_STEPS; step++) {
    const shift = new Float64Array(dimensions);
    let total = 0;
    for (const member of members) {
      const length = euclidean(data, member * dimensions, place, 0, dimensions);
      if (length === 0) continue;
      const pull = weightOf(member) / length;
      total += pull;
      for (let axis = 0; axis < dimensions; axis++)
        shift[axis] += pull * (data[member * dimensions + axis] - place[axis]);
    }
    if (total === 0) break;
    place = place.map((value, axis) => value + shift[axis] / total);
  }
  return place;
}

function medianOfEachAxis({ data, dimensions }, members, weightOf) {
  const half = sum(members.map(weightOf)) / 2;
  return Float64Array.from(range(dimensions), (axis) => {
    const at = (member) => data[member * dimensions + axis];
    let passed = 0;
    return at(members.toSorted((a, b) => at(a) - at(b)).find((member) => (passed += weightOf(member)) >= half));
  });
}

const onSphere = (...values) => unit(weiszfeld(...values));

/** `slack` is how far rounding may move a distance, beside a relative error. */
export const GEOMETRIES = {
  euclidean: { length: euclidean, median: weiszfeld, slack: 0 },
  manhattan: { length: alongAxes, median: medianOfEachAxis, slack: 0 },
  cosine: { embed: unit, length: euclidean, median: onSphere, slack: 1e-13 },
  haversine: { embed: onGlobe, length: greatCircle, median: onSphere, slack: 1e-7 },
};
