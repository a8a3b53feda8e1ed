// The product against other tools, which are handed the number of facilities that its default effort opens.
import { FAISS, installed, KMEANS, MINI_BATCH, ML_KMEANS, PAM } from '../peers/index.js';
import { product } from '../support/bench.js';
import { reference, wideManifold } from '../support/inputs.js';
import { atLeast, atMost, cost, megabytes, percent, say, table, times, usualCells, whole } from '../support/report.js';

const NATIVE_PEERS = [FAISS, KMEANS, MINI_BATCH];
const EXCESS = { default: 0.005, fast: 0.015 };

/** `entries` pair the product's options with their targets. Speed and, without `best`, cost are relative to `rival`. */
async function race(bench, problem, { entries, rival, others = [], best }) {
  const results = await bench.measure(problem, [
    ...entries.map(({ options }) => product(options)),
    ...installed([rival, ...others]),
  ]);
  const rivalResult = results.find(({ name }) => name === rival.name);
  const baseline = best ?? rivalResult?.cost;
  say(`${problem.input.name}, price ${whole(problem.openingCost)}:`);
  table(
    results.map((result, place) => {
      const { speed, excess, memory } = entries[place] ?? {};
      return {
        Solver: result.name,
        ...usualCells(result),
        Memory: atMost(result.peakBytes, memory, megabytes),
        ...(rivalResult && {
          [`Speed against ${rival.name}`]: atLeast(rivalResult.seconds / result.seconds, speed, times),
        }),
        Cost: cost(result.cost),
        ...(baseline && {
          [best ? 'Above the best known' : `Above ${rival.name}`]: atMost(result.cost / baseline - 1, excess, percent),
        }),
      };
    }),
  );
}

export async function peers(bench) {
  const races = [
    { row: reference('Fashion-MNIST'), rival: FAISS, speeds: { default: 2, fast: 5 } },
    { row: reference('pla85900'), rival: KMEANS, speeds: { default: 2, fast: 6 } },
    { row: reference('usa13509', 200_000), rival: ML_KMEANS },
  ];
  const chosen = races.filter(({ row }) => bench.includes(row.input.name));
  await bench.each(chosen, ({ row, rival, speeds }) => {
    const entries = ['default', 'fast'].map((effort) => ({
      options: { effort },
      ...(speeds && { speed: speeds[effort], excess: EXCESS[effort] }),
    }));
    return race(bench, row, {
      entries,
      rival,
      others: NATIVE_PEERS.filter((peer) => peer !== rival),
      best: row.bestAnywhere,
    });
  });
  say(
    "Peers get the default effort's number of facilities and start once. FAISS runs 25 rounds and then labels the points. ml-kmeans runs on the smallest input only, as the others would take it minutes.",
  );
}

export async function large(bench) {
  await race(bench, wideManifold(1e6), { entries: [{ speed: 5, excess: 0 }], rival: FAISS });
  say("scikit-learn's KMeans and ml-kmeans are left out, as they would take many minutes.");
}

export async function pam(bench) {
  const row = reference('usa13509', 200_000);
  await race(bench, row, {
    entries: [{ options: { sites: 'points' }, speed: 25, excess: 0.004, memory: 300e6 }],
    rival: PAM,
    best: row.bestAtPoints,
  });
  say('Facilities stand at points. R runs `pam(variant = "faster")`, which has one thread.');
}
