import { Option, type Command } from 'commander';
import { counted } from '../../io/limits.js';
import type { SampleOptions } from '../../io/samples.js';
import { OUTPUT_FORMATS } from '../../io/types.js';
import { rowCount } from '../../problem/points.js';
import { addExamples, nonNegativeNumber, positiveInteger, seedOption } from '../flags.js';
import { checkOutputs, formatOf, writeOutputs, writeStandardOutput } from '../../io/write/output-node.js';

export function register(program: Command): void {
  const command = program
    .command('sample')
    .description('write seeded synthetic points: blobs or a curved manifold')
    .argument('[file]', 'a .csv, .npy, .json, .geojson or .ply file (default: CSV on standard output)')
    .addOption(
      new Option('--shape <name>', 'Gaussian clusters, or a smooth curved sheet (default: blobs)').choices([
        'blobs',
        'manifold',
      ]),
    )
    .option('-n, --count <count>', 'the number of points (default: 10000)', positiveInteger)
    .option(
      '-d, --dimensions <count>',
      'coordinates of each point (default: 2 for blobs, 3 for a manifold)',
      positiveInteger,
    )
    .option(
      '--intrinsic-dimensions <count>',
      "the manifold's own dimension (default: 2, or 1 in the plane)",
      positiveInteger,
    )
    .option('--clusters <count>', 'the number of blobs (default: 20)', positiveInteger)
    .option(
      '--noise <deviation>',
      'the spread along each axis (default: 0.02 for blobs, 0 for a manifold)',
      nonNegativeNumber,
    )
    .addOption(seedOption())
    .action(sample);
  addExamples(
    command,
    'ufl sample blobs.csv --count 5000 --clusters 12',
    'ufl sample sheet.npy --shape manifold -n 100000 -d 128 --intrinsic-dimensions 3',
  );
}

async function sample(path: string = '-', options: SampleOptions): Promise<void> {
  const { encodePoints, samplePoints } = await import('../../io/index.js');
  if (path === '-') return writeStandardOutput(encodePoints(samplePoints(options), 'csv'));
  const format = formatOf(path, OUTPUT_FORMATS, 'The file');
  checkOutputs([path]);
  const points = samplePoints(options);
  await writeOutputs([[path, encodePoints(points, format)]]);
  console.log(`Wrote ${counted(rowCount(points), 'point')} in ${counted(points.dimensions, 'dimension')} to ${path}.`);
}
