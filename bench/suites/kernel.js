// The assignment kernel against a plain loop, both warm and on one thread. Gaussian points leave it nothing to prune.
import { samplePoints } from 'ufl-webgpu/io';
import { loadSource } from '../load-source.js';
import { median } from '../support/bench.js';
import { euclidean } from '../support/cost.js';
import { atLeast, figure, table, times, whole } from '../support/report.js';

const [POINTS, CENTRES, DIMENSIONS] = [32_768, 512, 64];

function plainNearest(points, centres, dimensions) {
  const labels = new Uint32Array(points.length / dimensions);
  for (let row = 0; row < labels.length; row++) {
    let least = Infinity;
    for (let centre = 0; centre < centres.length / dimensions; centre++) {
      const distance = euclidean(points, row * dimensions, centres, centre * dimensions, dimensions);
      if (distance >= least) continue;
      least = distance;
      labels[row] = centre;
    }
  }
  return labels;
}

export async function kernel(bench) {
  const { callAlone, GEOMETRIES } = await loadSource('src/backend/engine.ts', 'src/problem/metrics.ts');
  const count = Math.ceil(POINTS / bench.shrink);
  const { data } = samplePoints({ count: count + CENTRES, dimensions: DIMENSIONS, clusters: 1, noise: 1 });
  const points = { data: data.subarray(CENTRES * DIMENSIONS), dimensions: DIMENSIONS };
  const centres = { data: Float64Array.from(data.subarray(0, CENTRES * DIMENSIONS)), dimensions: DIMENSIONS };
  const seconds = [[], []];

  await callAlone({ threads: 1 }, undefined, async ({ cpu }) => {
    const resident = await cpu.attach({
      points,
      weights: new Float64Array(count).fill(1),
      geometry: GEOMETRIES.euclidean,
    });
    const ways = [
      () => plainNearest(points.data, centres.data, DIMENSIONS),
      async () => (await resident.nearest(centres, { accuracy: 'exact' })).labels,
    ];
    for (let run = 0; run <= bench.runs; run++) {
      const labels = [];
      for (const [place, way] of ways.entries()) {
        const started = performance.now();
        labels.push(await way());
        if (run > 0) seconds[place].push((performance.now() - started) / 1000);
      }
      if (labels[0].some((label, row) => label !== labels[1][row]))
        throw new Error('The kernel and the plain loop give different labels.');
    }
  });

  const [plain, tuned] = seconds.map(median);
  const rate = (time) => figure((count * CENTRES * DIMENSIONS) / time / 1e9);
  table([
    {
      'Points × centres × dimensions': [count, CENTRES, DIMENSIONS].map(whole).join(' × '),
      'Plain JavaScript, 10⁹ products a second': rate(plain),
      Kernel: rate(tuned),
      Speed: atLeast(plain / tuned, 20, times),
    },
  ]);
}
