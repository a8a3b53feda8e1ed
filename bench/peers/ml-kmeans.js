// One run of ml-kmeans, from points to centres and labels.
import { kmeans } from 'ml-kmeans';
import { receive } from '../support/exchange.js';

const {
  points: { data, dimensions },
  rest: [k],
  reply,
} = receive();
const rows = Array.from({ length: data.length / dimensions }, (_unset, row) =>
  Array.from(data.subarray(row * dimensions, (row + 1) * dimensions)),
);

const started = performance.now();
const result = kmeans(rows, Number(k), { seed: 1 });
const seconds = (performance.now() - started) / 1000;

// Its own labels are those from before the last move of the centres.
reply(
  { seconds },
  { labels: Int32Array.from(result.nearest(rows)), centres: Float64Array.from(result.centroids.flat()) },
);
