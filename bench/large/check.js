// Checks a written solution against the input in plain float64, one file at a time.
import { readPoints } from '../../dist/node/io.js';

/** About this many rows of each file are compared with every facility. */
const PROBES = 50;

export async function checkSolution(paths, { outFacilities, outLabels }, connectionCost) {
  const { data: places, dimensions } = (await readPoints(outFacilities)).points;
  const labels = (await readPoints(outLabels)).points.data;
  let cost = 0;
  let first = 0;
  for (const path of paths) {
    const { data } = (await readPoints(path)).points;
    const rows = data.length / dimensions;
    const distance = (row, facility) => {
      let squares = 0;
      for (let axis = 0; axis < dimensions; axis++)
        squares += (data[row * dimensions + axis] - places[facility * dimensions + axis]) ** 2;
      return Math.sqrt(squares);
    };
    for (let row = 0; row < rows; row++) cost += distance(row, labels[first + row]);
    for (let row = 0; row < rows; row += Math.ceil(rows / PROBES)) {
      const own = distance(row, labels[first + row]);
      for (let facility = 0; facility < places.length / dimensions; facility++)
        if (distance(row, facility) < own * (1 - 1e-12)) throw new Error(`${path}: row ${row} has a nearer facility.`);
    }
    first += rows;
  }
  if (first !== labels.length || !(Math.abs(cost - connectionCost) <= 1e-10 * cost))
    throw new Error(`The solution costs ${cost}, not the ${connectionCost} that it claims.`);
}
