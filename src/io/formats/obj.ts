import type { Input } from '../source/input.js';
import { Collector, type Table } from '../table/collector.js';
import { Cells } from '../text/cells.js';
import { Lines } from '../text/lines.js';

/** The vertices of a Wavefront mesh, with their colours if the first has one. Normals and faces are no points. */
export async function readObj(input: Input): Promise<Table> {
  const lines = new Lines(input);
  const cells = new Cells(' ', '.');
  let collector: Collector | undefined;
  const start = (): Collector => {
    const names = ['x', 'y', 'z', ...(cells.count === 6 ? ['red', 'green', 'blue'] : [])];
    return new Collector({ columns: names.map((name) => ({ name, numeric: true })), unit: 'line' }, input);
  };
  await lines.forEach((line) => {
    const numbers = /^\s*v\s([^#]*)/.exec(line)?.[1];
    if (numbers === undefined) return;
    cells.split(numbers);
    collector ??= start();
    collector.add(cells, lines.number);
  });
  return (collector ?? start()).finish();
}
