// The backend's operations as plain float64 loops that share no code with the product.
export const NONE = 0xffffffff;

const countOf = ({ data, dimensions }) => data.length / dimensions;

export function distance(norm, a, i, b, j) {
  const d = a.dimensions;
  let sum = 0;
  for (let axis = 0; axis < d; axis++) {
    const gap = a.data[i * d + axis] - b.data[j * d + axis];
    sum += norm === 'l1' ? Math.abs(gap) : gap * gap;
  }
  return norm === 'l1' ? sum : Math.sqrt(sum);
}

export function nearestTwo({ points, geometry }, centres) {
  const n = countOf(points);
  const [labels, secondLabels] = [0, 1].map(() => new Uint32Array(n).fill(NONE));
  const [distances, secondDistances] = [0, 1].map(() => new Float64Array(n).fill(Infinity));
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < countOf(centres); j++) {
      const length = distance(geometry.norm, points, i, centres, j);
      if (length < distances[i])
        [labels[i], distances[i], secondLabels[i], secondDistances[i]] = [j, length, labels[i], distances[i]];
      else if (length < secondDistances[i]) [secondLabels[i], secondDistances[i]] = [j, length];
    }
  }
  return { labels, distances, secondLabels, secondDistances };
}

/** For each point, its `width` nearest centres, or the ones in `lists` if it is `settled`, nearest first. */
export function nearestFew({ points, geometry }, centres, width, lists = [], settled = []) {
  const all = Array.from({ length: centres.data.length / centres.dimensions }, (_unset, centre) => centre);
  const entries = Array.from({ length: points.data.length / points.dimensions }, (_unset, i) =>
    (settled[i] ? [...lists.subarray(i * width, (i + 1) * width)] : all)
      .map((label) => ({ label, length: distance(geometry.norm, points, i, centres, label) }))
      .sort((a, b) => a.length - b.length || a.label - b.label)
      .slice(0, width),
  ).flat();
  return {
    labels: Uint32Array.from(entries, ({ label }) => label),
    distances: Float64Array.from(entries, ({ length }) => length),
  };
}

export const settleFew = async (cloud, centres, lists, settled) =>
  nearestFew(cloud, centres, lists.length / settled.length, lists, settled);

/** Trusts the labels that are not doubtful, as the product does. */
export async function settle({ points, geometry }, centres, given, doubtful) {
  const doubts = new Set(doubtful);
  const labels = given.map((label, i) => {
    if (!doubts.has(i)) return label;
    const point = {
      data: points.data.subarray(i * points.dimensions, (i + 1) * points.dimensions),
      dimensions: points.dimensions,
    };
    return nearestTwo({ points: point, geometry }, centres).labels[0];
  });
  return {
    labels,
    distances: Float64Array.from(labels, (label, i) => distance(geometry.norm, points, i, centres, label)),
  };
}

export function project({ data, dimensions }, { axes, origin, scale }) {
  const width = countOf(axes);
  return Float64Array.from({ length: (data.length / dimensions) * width }, (_, at) => {
    const [i, j] = [Math.floor(at / width), at % width];
    let sum = 0;
    for (let axis = 0; axis < dimensions; axis++)
      sum += axes.data[j * dimensions + axis] * (data[i * dimensions + axis] - origin[axis]);
    return scale * sum;
  });
}

/** Also gives `weights`: that of each cluster's members other than its anchor, which is the scale of its offsets. */
export function medianSums(cloud, centres) {
  const {
    points,
    weights,
    geometry: { arcs, sphere },
  } = cloud;
  const { labels, distances } = nearestTwo(cloud, centres);
  const [k, d] = [countOf(centres), points.dimensions];
  const weiszfeldWeightOf = (i) =>
    weights[i] /
    distances[i] /
    (arcs ? Math.max(0.01, Math.sqrt(Math.max(0, 1 - (distances[i] / (2 * sphere)) ** 2))) : 1);
  const sums = {
    costs: new Float64Array(k),
    anchors: new Uint32Array(k).fill(NONE),
    weiszfeldWeights: new Float64Array(k),
    offsets: new Float64Array(k * d),
    weights: new Float64Array(k),
  };
  labels.forEach((j, i) => {
    if (weights[i] > 0 && (sums.anchors[j] === NONE || weiszfeldWeightOf(i) > weiszfeldWeightOf(sums.anchors[j])))
      sums.anchors[j] = i;
  });
  labels.forEach((j, i) => {
    sums.costs[j] +=
      weights[i] * (arcs ? 2 * sphere * Math.asin(Math.min(1, distances[i] / (2 * sphere))) : distances[i]);
    if (weights[i] === 0 || i === sums.anchors[j]) return;
    sums.weiszfeldWeights[j] += weiszfeldWeightOf(i);
    sums.weights[j] += weiszfeldWeightOf(i) * distances[i];
    for (let axis = 0; axis < d; axis++)
      sums.offsets[j * d + axis] += weiszfeldWeightOf(i) * (points.data[i * d + axis] - centres.data[j * d + axis]);
  });
  return sums;
}

/** Also gives `spreads`: how far each cluster's members lie from its first. */
export function weightedMeans(points, labels, weiszfeldWeights, count) {
  const { data, dimensions } = points;
  const means = new Float64Array(count * dimensions);
  const spreads = new Float64Array(count);
  const clusters = Array.from({ length: count }, () => []);
  labels.forEach((j, i) => j !== NONE && weiszfeldWeights[i] > 0 && clusters[j].push(i));
  clusters.forEach((members, j) => {
    const total = members.reduce((sum, i) => sum + weiszfeldWeights[i], 0);
    for (const i of members) spreads[j] = Math.max(spreads[j], distance('l2', points, i, points, members[0]));
    for (let axis = 0; axis < dimensions && total > 0; axis++) {
      const base = data[members[0] * dimensions + axis];
      means[j * dimensions + axis] =
        base + members.reduce((sum, i) => sum + weiszfeldWeights[i] * (data[i * dimensions + axis] - base), 0) / total;
    }
  });
  return { means, spreads };
}

export function net(items, norm, candidates, radius) {
  const taken = [];
  for (const item of candidates)
    if (!taken.some((other) => distance(norm, items, item, items, other) <= radius)) taken.push(item);
  return Uint32Array.from(taken);
}

export function cover(items, norm, members, centres, radius) {
  return members.map((item) => centres.findIndex((centre) => distance(norm, items, item, items, centre) <= radius));
}

export async function narrowToBytes(numbers, least, target) {
  numbers.forEach((value, at) => (target[at] = value - least));
  return numbers.every((value, at) => target[at] + least === value);
}
