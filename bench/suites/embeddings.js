// Real embeddings beside FAISS and SuperKMeans, with a count and with a price.
import { solve, sweep } from 'ufl-webgpu';
import { range } from '../../test/support/plain.js';
import { FAISS, FAISS_SPHERICAL, installed, SUPER_KMEANS } from '../peers/index.js';
import { product, THREADS } from '../support/bench.js';
import {
  DICTIONARY,
  ENTRIES,
  EXAMPLES,
  GLOSSES,
  GLOVE,
  GLOVE_START,
  PATCHES,
  SOME_GLOSSES,
  SPACY,
} from '../support/embeddings.js';
import { fashionImages, sampled } from '../support/inputs.js';
import { atLeast, atMost, cost, figure, megabytes, percent, say, table, times, whole } from '../support/report.js';

const FASHION = fashionImages(60_000);
const TEXT = { default: [5, -0.009], fast: [14, 0.003] };
const FEW_TOPICS = { default: [1, -0.015], fast: [1.5, 0] };
const ANY_SPEED = { default: [undefined, 0], fast: [undefined, 0.005] };
/** Targets are the least speed and the most cost, both beside FAISS. The last two inputs were kept out of all tuning. */
export const ROWS = [
  { id: 'glove', input: GLOVE, k: 1000, known: 255_245, default: [12, -0.003], fast: [20, 0.005] },
  { id: 'glove-many', input: GLOVE, k: 4096, known: 241_985, default: [10, 0], fast: [20, 0.015] },
  { id: 'glove-start', input: GLOVE_START, k: 100, known: 42_051, default: [2.5, -0.003], fast: [6, 0.005] },
  { id: 'fashion', input: FASHION, k: 313, known: 60_892_075, default: [8, -0.0045], fast: [14, 0.005] },
  { id: 'fashion-many', input: FASHION, k: 2000, known: 52_916_733, default: [5, 0], fast: [10, 0.015] },
  { id: 'glosses', input: GLOSSES, k: 500, ...TEXT },
  { id: 'glosses-few', input: GLOSSES, k: 20, ...FEW_TOPICS },
  { id: 'examples', input: EXAMPLES, k: 300, ...TEXT },
  { id: 'examples-few', input: EXAMPLES, k: 20, ...FEW_TOPICS },
  { id: 'entries', input: ENTRIES, k: 1000, ...ANY_SPEED },
  { id: 'patches', input: PATCHES, k: 500, ...ANY_SPEED },
  { id: 'dictionary', input: DICTIONARY, k: 200, ...ANY_SPEED },
  { id: 'spacy', input: SPACY, k: 150, ...ANY_SPEED },
];
const BEST = { excess: 0.0005, time: 15 };
const MILLION = { fast: { passes: 3, bytes: 1.3 }, default: { bytes: 1.5 } };

/** Another Node to measure beside this one. */
const OTHER_NODE = process.env.UFL_OTHER_NODE;
const withCount = (peer, k) => ({ ...peer, command: (data) => peer.command(data, { k }) });

export async function embeddings(bench) {
  if (installed([FAISS]).length === 0) return;
  const rivals = installed([SUPER_KMEANS]);
  const rows = await bench.each(
    ROWS.filter(({ id }) => bench.includes(id)),
    async (row) => {
      const { input, k, known } = row;
      const runs = bench.efforts.flatMap((effort) => [
        { effort, contestant: product({ k, effort }) },
        ...(OTHER_NODE && effort !== 'best'
          ? [{ effort, contestant: product({ k, effort }, OTHER_NODE), other: true }]
          : []),
      ]);
      const [peer, ...ours] = await bench.measure({ input }, [
        withCount(FAISS, k),
        ...runs.map((run) => run.contestant),
        ...rivals.map((rival) => withCount(rival, k)),
      ]);
      const rival = ours[runs.length];
      const usual = ours[runs.findIndex(({ effort }) => effort === 'default')];
      return runs.map(({ effort, other }, index) => {
        const result = ours[index];
        const [speed, excess] = (!other && row[effort]) || [];
        const isBest = effort === 'best';
        const isRace = effort === 'fast' && !other;
        return {
          Input: `${input.name}, k = ${whole(k)}`,
          Effort: other ? `${effort}, other Node` : effort,
          Seconds: figure(result.seconds),
          'FAISS, seconds': figure(peer.seconds),
          Speed: atLeast(peer.seconds / result.seconds, speed, times),
          'Cost over FAISS': atMost(result.cost / peer.cost - 1, excess, percent),
          'Speed over SuperKMeans':
            rival && atLeast(rival.seconds / result.seconds, isRace && k > 20 ? 1 : undefined, times),
          'Cost over SuperKMeans': rival && atMost(result.cost / rival.cost - 1, isRace ? 0 : undefined, percent),
          'Over the best known': known && atMost(result.cost / known - 1, isBest ? BEST.excess : undefined, percent),
          "Default's time": isBest && usual ? atMost(result.seconds / usual.seconds, BEST.time, times) : '',
        };
      });
    },
  );
  table(rows);
}

export async function embeddingPrices(bench) {
  if (installed([FAISS]).length === 0) return;
  say('GloVe at a price, beside FAISS handed multiples of our count.');
  const rows = await bench.each([12, 30], async (openingCost) => {
    const [ours] = await bench.measure({ input: GLOVE, openingCost }, [product()]);
    const row = {
      Price: openingCost,
      Facilities: whole(ours.count),
      Seconds: figure(ours.seconds),
      Cost: cost(ours.cost),
    };
    row['With 3 points or fewer'] = atMost(ours.tinyShare, 0.01, percent);
    for (const factor of [0.7, 1, 1.4]) {
      const [peer] = await bench.measure({ input: GLOVE, openingCost }, [
        withCount(FAISS, Math.round(factor * ours.count)),
      ]);
      row[`Over FAISS at ${factor}`] = atMost(ours.cost / peer.cost - 1, 0, percent);
    }
    return row;
  });
  table(rows);
}

/** Costs only, so these solves share one process. */
export async function embeddingCounts(bench) {
  say('The total cost at a price, above the best of the solves with k from half to twice the count found.');
  const cases = [
    { input: SOME_GLOSSES, metric: 'cosine', prices: [190, 100, 30, 8] },
    { input: GLOVE_START, metric: 'euclidean', prices: [400, 60, 10] },
  ];
  const rows = await bench.each(cases, async ({ input, metric, prices }) => {
    const { points } = input.load(bench.shrink);
    const options = { metric, backend: 'cpu', threads: THREADS };
    const swept = await sweep(points, prices, options);
    return bench.each(prices, async (openingCost) => {
      const ours = await solve(points, { ...options, openingCost });
      const counts = new Set(range(9, (step) => Math.ceil(ours.count * 2 ** (step / 4 - 1))));
      const totals = await bench.each(
        counts,
        async (k) => (await solve(points, { ...options, k })).cost + k * openingCost,
      );
      return {
        Input: input.name,
        Price: openingCost,
        Facilities: whole(ours.count),
        'Above the best k': atMost(ours.cost / Math.min(...totals) - 1, 0.001, percent),
        'Sweep above solve': atMost(swept[prices.indexOf(openingCost)].cost / ours.cost - 1, 0.003, percent),
      };
    });
  });
  table(rows);
}

/** The time of a price, of cosine and of weights, beside that of a plain solve with the same count. */
async function optionTimes(bench, input, openingCost) {
  const changed = (what, change) => ({
    name: `${input.name}, ${what}`,
    load(shrink) {
      const { points } = input.load(shrink);
      return { points, ...change(points.data.length / points.dimensions) };
    },
  });
  const onSphere = changed('cosine', () => ({ metric: 'cosine' }));
  const weighted = changed('weights', (count) => ({
    weights: Float64Array.from(range(count), (row) => 1 + (row % 10)),
  }));
  return bench.each(
    bench.efforts.filter((effort) => effort !== 'best'),
    async (effort) => {
      const [priced] = await bench.measure({ input, openingCost }, [product({ effort })]);
      const [plain, cosine, weights] = await bench.each([input, onSphere, weighted], (one) =>
        bench.measure({ input: one }, [product({ k: priced.count, effort })]),
      );
      const ratio = ({ seconds }) => atMost(seconds / plain.seconds, 1.3, times);
      return {
        Input: `${input.name}, k = ${whole(priced.count)}`,
        Effort: effort,
        Seconds: figure(plain.seconds),
        Price: ratio(priced),
        Cosine: ratio(cosine),
        Weights: ratio(weights),
      };
    },
  );
}

export async function embeddingOptionTimes(bench) {
  const cases = [
    [GLOVE, 12],
    [GLOSSES, 15],
  ];
  table(await bench.each(cases, ([input, openingCost]) => optionTimes(bench, input, openingCost)));
}

export async function embeddingOptions(bench) {
  const onSphere = { name: 'GloVe, cosine', load: (shrink) => ({ ...GLOVE.load(shrink), metric: 'cosine' }) };
  const rows = await bench.each(installed([FAISS_SPHERICAL]), async (peer) => {
    const [ours, theirs] = await bench.measure({ input: onSphere }, [product({ k: 1000 }), peer]);
    return {
      Input: 'GloVe, cosine, k = 1,000',
      Seconds: figure(ours.seconds),
      'Speed over spherical FAISS': times(theirs.seconds / ours.seconds),
      'Cost over it': atMost(ours.cost / theirs.cost - 1, 0, percent),
    };
  });
  table(rows);
  table(
    await bench.each([FASHION], async (input) => {
      const [ours] = await bench.measure({ input }, [product({ k: 313, sites: 'points' })]);
      return {
        Input: 'Fashion-MNIST at points, k = 313',
        Seconds: atMost(ours.seconds, 4, figure),
        Cost: cost(ours.cost),
      };
    }),
  );
}

export async function embeddingMemory(bench) {
  const rows = await bench.each([1e5, 1e6], async (count) => {
    const input = sampled('manifold', { shape: 'manifold', count, dimensions: 768, intrinsicDimensions: 32 });
    const efforts = bench.efforts.filter((effort) => effort !== 'best');
    const [pass, ...solves] = await bench.measure({ input }, [
      product({ k: 1000, call: 'assign' }),
      ...efforts.map((effort) => product({ k: 1000, effort })),
    ]);
    return solves.map(({ seconds, peakBytes, points }, at) => {
      const targets = count === 1e6 ? MILLION[efforts[at]] : {};
      return {
        Input: `${input.name}, k = 1,000`,
        Effort: efforts[at],
        Seconds: figure(seconds),
        'Exact passes': atMost(seconds / pass.seconds, targets.passes, times),
        Memory: megabytes(peakBytes),
        "Input's bytes": atMost(peakBytes / (4 * points * 768), targets.bytes, times),
      };
    });
  });
  table(rows);
}
