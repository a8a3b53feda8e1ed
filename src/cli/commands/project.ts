import type { Command } from 'commander';
import { counted } from '../../io/limits.js';
import { OUTPUT_FORMATS } from '../../io/types.js';
import { rowCount } from '../../problem/points.js';
import type { ReductionOptions } from '../../reduce/target-dimensions.js';
import { addExamples, addInputFlags, addRunFlags, type InputFlags, type RunFlags } from '../flags.js';
import { describeInput, inputFields, loadPoints } from '../input.js';
import { addMapFlags, describeMap, mapOptions } from '../map-flags.js';
import { checkOutputs, formatOf, writeOutputs } from '../../io/write/output-node.js';
import { withProgress } from '../progress.js';
import { printJson, printSummary } from '../summary.js';

export function register(program: Command): void {
  const command = program
    .command('project')
    .description('write the points in fewer dimensions, under a seeded Gaussian map')
    .argument('<file>', 'the points, or - for standard input')
    .argument('<output>', 'a .npy, .csv or .json file; in 2 or 3 dimensions also .ply or .geojson')
    .action(projectFile);
  addRunFlags(addInputFlags(addMapFlags(command)));
  addExamples(
    command,
    'ufl project embeddings.npy small.npy --target-dimensions 64',
    'ufl project embeddings.npy small.csv --epsilon 0.05 --seed 7',
  );
}

async function projectFile(
  path: string,
  output: string,
  flags: InputFlags & RunFlags & ReductionOptions,
): Promise<void> {
  const format = formatOf(output, OUTPUT_FORMATS, 'The output');
  checkOutputs([output], [path]);
  const file = await loadPoints(path, flags);
  const [{ project }, { encodePoints }] = await Promise.all([
    import('../../index.js'),
    import('../../io/write/results.js'),
  ]);
  const images = await withProgress(flags, (options) => project(file.points, { ...options, ...mapOptions(flags) }));
  const unchanged = images.dimensions === file.points.dimensions;
  await writeOutputs([[output, encodePoints(images, format, unchanged ? file : {})]]);
  if (flags.json) return printJson({ targetDimensions: images.dimensions, ...inputFields(file, flags) });
  printSummary([
    ...describeInput(path, file, flags),
    describeMap(file.points, images.dimensions),
    ['Wrote', `${output}: ${counted(rowCount(images), 'point')}`],
  ]);
}
