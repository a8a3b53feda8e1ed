// The centres as a vector index: how many of a query's true neighbours lie in the lists that are scanned first.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { solve } from 'ufl-webgpu';
import { FAISS, installed, PEER_ENVIRONMENT, PYTHON } from '../peers/index.js';
import { SOME_GLOSSES } from '../support/embeddings.js';
import { writeArrays } from '../support/exchange.js';
import { atLeast, figure, say, table } from '../support/report.js';

const [LISTS, SCANNED] = [128, 1500];
/** One row in so many is a query, and is not indexed. */
const QUERY_STEP = 16;
/** As in recall.py. */
const SEEDS = [0, 1, 2];
const METRICS = ['euclidean', 'cosine'];
const SCRIPT = fileURLToPath(new URL('../peers/recall.py', import.meta.url));

export async function recall(bench) {
  if (installed([FAISS]).length === 0) return;
  const { data, dimensions } = SOME_GLOSSES.load(bench.shrink).points;
  const isQuery = (at) => Math.floor(at / dimensions) % QUERY_STEP === 0;
  const [points, queries] = [false, true].map((wanted) => data.filter((_value, at) => isQuery(at) === wanted));
  const folder = bench.newFolder();
  writeArrays(folder, { points, queries });
  for (const metric of METRICS) {
    for (const seed of SEEDS) {
      const { facilities } = await solve({ data: points, dimensions }, { k: LISTS, metric, seed, backend: 'cpu' });
      writeArrays(folder, { [`${metric}-${seed}`]: facilities.data });
    }
  }
  const values = [SCRIPT, folder, dimensions, LISTS, SCANNED, ...METRICS].map(String);
  const recalls = JSON.parse(execFileSync(PYTHON, values, { env: { ...process.env, ...PEER_ENVIRONMENT } }));
  say(`${SOME_GLOSSES.name}: ${LISTS} lists, ${SCANNED} vectors scanned, mean of ${SEEDS.length} seeds.`);
  table(
    Object.entries(recalls).map(([name, share]) => ({
      Centres: name,
      'Recall at 10': atLeast(share, name === 'cosine' ? recalls.FAISS : undefined, figure),
    })),
  );
}
