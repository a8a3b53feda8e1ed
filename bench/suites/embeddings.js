// Real embeddings beside FAISS, with a count and with a price.
import { FAISS, FAISS_SPHERICAL, installed } from '../peers/index.js';
import { product } from '../support/bench.js';
import { ENTRIES, EXAMPLES, GLOSSES, GLOVE, GLOVE_START, PATCHES } from '../support/embeddings.js';
import { fashionImages, sampled } from '../support/inputs.js';
import { atLeast, atMost, cost, figure, megabytes, percent, say, table, times, whole } from '../support/report.js';

const FASHION = fashionImages(60_000);
/** Targets are the least speed and the most cost, both beside FAISS. The last two inputs were kept out of all tuning. */
export const ROWS = [
  { id: 'glove', input: GLOVE, k: 1000, known: 255_245, default: [6, 0], fast: [10, 0.005] },
  { id: 'glove-many', input: GLOVE, k: 4096, known: 241_985, default: [10, 0], fast: [20, 0.015] },
  { id: 'glove-start', input: GLOVE_START, k: 100, known: 42_051, default: [1.5, 0], fast: [3, 0.005] },
  { id: 'fashion', input: FASHION, k: 313, known: 60_892_075, default: [3.5, -0.005], fast: [8, 0.01] },
  { id: 'fashion-many', input: FASHION, k: 2000, known: 52_916_733, default: [5, 0], fast: [10, 0.015] },
  { id: 'glosses', input: GLOSSES, k: 500, default: [undefined, 0] },
  { id: 'examples', input: EXAMPLES, k: 300, default: [undefined, 0] },
  { id: 'entries', input: ENTRIES, k: 1000, default: [undefined, 0] },
  { id: 'patches', input: PATCHES, k: 500, default: [undefined, 0] },
];
const BEST = { excess: 0.0005, time: 15 };

/** Another Node to measure beside this one. */
const OTHER_NODE = process.env.UFL_OTHER_NODE;
const withCount = (peer, k) => ({ ...peer, command: (data) => peer.command(data, { k }) });

export async function embeddings(bench) {
  if (installed([FAISS]).length === 0) return;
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
      ]);
      const usual = ours[runs.findIndex(({ effort }) => effort === 'default')];
      return runs.map(({ effort, other }, index) => {
        const result = ours[index];
        const [speed, excess] = (!other && row[effort]) || [];
        const isBest = effort === 'best';
        return {
          Input: `${input.name}, k = ${whole(k)}`,
          Effort: other ? `${effort}, other Node` : effort,
          Seconds: figure(result.seconds),
          'FAISS, seconds': figure(peer.seconds),
          Speed: atLeast(peer.seconds / result.seconds, speed, times),
          'Cost over FAISS': atMost(result.cost / peer.cost - 1, excess, percent),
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

export async function embeddingOptions(bench) {
  const onSphere = { name: 'GloVe, cosine', load: (shrink) => ({ ...GLOVE.load(shrink), metric: 'cosine' }) };
  const rows = await bench.each(installed([FAISS_SPHERICAL]), async (peer) => {
    const [flat] = await bench.measure({ input: GLOVE }, [product({ k: 1000 })]);
    const [ours, theirs] = await bench.measure({ input: onSphere }, [product({ k: 1000 }), peer]);
    return {
      Input: 'GloVe, cosine, k = 1,000',
      Seconds: figure(ours.seconds),
      'Euclidean time': atMost(ours.seconds / flat.seconds, 1.2, times),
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
    const [ours] = await bench.measure({ input }, [product({ k: 1000 })]);
    return {
      Input: `${input.name}, k = 1,000`,
      Seconds: figure(ours.seconds),
      Memory: megabytes(ours.peakBytes),
      "Input's bytes": atMost(ours.peakBytes / (4 * ours.points * 768), count === 1e6 ? 1.5 : undefined, times),
    };
  });
  table(rows);
}
