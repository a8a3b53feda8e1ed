// Cost against time, at each effort and beside the peers.
import { writeFileSync } from 'node:fs';
import { drawChart } from 'ufl-webgpu/io';
import { installed } from '../peers/index.js';
import { product } from '../support/bench.js';
import { reference } from '../support/inputs.js';
import { say, whole } from '../support/report.js';
import { NATIVE_PEERS } from './peers.js';

const FILE = 'cost-against-time.svg';

export async function chart(bench) {
  const peers = installed(NATIVE_PEERS);
  const panels = await bench.each(
    ['Fashion-MNIST', 'pla85900'].map((name) => reference(name)),
    async (row) => {
      const [usual, fast, best, ...others] = await bench.measure(row, [
        ...['default', 'fast', 'best'].map((effort) => product({ effort })),
        ...peers,
      ]);
      const place = ({ seconds, cost }) => [seconds, 100 * (cost / row.bestAnywhere - 1)];
      return {
        title: `${row.input.name}, price ${whole(row.openingCost)}`,
        x: { label: 'Seconds', log: true },
        y: { label: 'Cost above the best known (%)' },
        series: [
          { name: 'ufl-webgpu: fast, default, best', points: [fast, usual, best].map(place) },
          ...others.map((result) => ({ name: result.name, points: [place(result)], style: 'dots' })),
        ],
      };
    },
  );
  if (panels.length === 0) return;
  const picture = drawChart(...panels);
  if (bench.shrink > 1) return say(`docs/${FILE} is left as it is, as the inputs are shrunken.`);
  writeFileSync(new URL(`../../docs/${FILE}`, import.meta.url), picture);
  say(`![Cost against time](${FILE})`);
}
