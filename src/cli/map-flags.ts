// The flags that choose a Gaussian map, for `project` and `estimate`.
import { Option, type Command } from 'commander';
import { counted } from '../io/limits.js';
import type { Matrix } from '../problem/types.js';
import type { ReductionOptions } from '../reduce/target-dimensions.js';
import { addGroup, numberFlag, positiveInteger } from './flags.js';
import type { SummaryLine } from './summary.js';

const fraction = numberFlag('a number above 0 and below 1', (value) => value > 0 && value < 1);

export function addMapFlags(command: Command): Command {
  return addGroup(command, 'Map:', [
    new Option(
      '--target-dimensions <count>',
      'the dimension to project to (default: chosen from the data and the next two)',
    )
      .argParser(positiveInteger)
      .conflicts(['epsilon', 'delta']),
    new Option('--epsilon <number>', 'the relative error that the least cost may take (default: 0.1)').argParser(
      fraction,
    ),
    new Option('--delta <number>', 'the chance of a larger error (default: 0.1)').argParser(fraction),
  ]);
}

export const mapOptions = ({ targetDimensions, epsilon, delta }: ReductionOptions): ReductionOptions => ({
  targetDimensions,
  epsilon,
  delta,
});

export function describeMap({ dimensions }: Matrix, target: number): SummaryLine {
  return [
    'Map',
    target < dimensions
      ? `Gaussian, to ${counted(target, 'dimension')}`
      : 'none, as the points have few enough dimensions',
  ];
}
