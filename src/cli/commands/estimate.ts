import type { Command } from 'commander';
import { grouped } from '../../io/limits.js';
import type { EstimateOptions } from '../../solve/calls/estimate.js';
import {
  addExamples,
  addGroup,
  addInputFlags,
  addRunFlags,
  metricOption,
  openingCostOption,
  weightsOption,
  type InputFlags,
  type RunFlags,
} from '../flags.js';
import { describeInput, inputFields, loadPoints } from '../input.js';
import { addMapFlags, describeMap, mapOptions } from '../map-flags.js';
import { searchOptions } from '../problem.js';
import { withProgress } from '../progress.js';
import { standardizeOption, unitsFor } from '../standardize.js';
import { formatNumber, printJson, printSummary } from '../summary.js';

type EstimateFlags = InputFlags &
  RunFlags &
  Pick<EstimateOptions, 'openingCost' | 'effort' | 'timeLimit' | 'targetDimensions' | 'epsilon' | 'delta'>;

export function register(program: Command): void {
  const command = program
    .command('estimate')
    .description('estimate the least cost from the points in fewer dimensions')
    .argument('<file>', 'the points, or - for standard input')
    .action(estimateFile);
  addGroup(command, 'Problem:', [openingCostOption(), weightsOption(), metricOption(), standardizeOption()]);
  addGroup(addMapFlags(command), 'Search:', searchOptions());
  addRunFlags(addInputFlags(command));
  addExamples(
    command,
    'ufl estimate embeddings.npy --opening-cost 50',
    'ufl estimate embeddings.npy -f 50 --epsilon 0.05 --effort fast --json',
  );
}

async function estimateFile(path: string, flags: EstimateFlags): Promise<void> {
  const file = await loadPoints(path, flags);
  const { estimateCost } = await import('../../index.js');
  const { openingCost, effort, timeLimit } = flags;
  // The library says why manhattan is refused.
  const metric = (flags.metric ?? file.metric) as EstimateOptions['metric'];
  const points = unitsFor(file.points, flags.metric ?? file.metric, flags.standardize).toSolver(file.points);
  const problem = { openingCost, effort, timeLimit, metric, weights: file.weights };
  const estimate = await withProgress(flags, (options) =>
    estimateCost(points, { ...options, ...problem, ...mapOptions(flags) }),
  );
  if (flags.json) return printJson({ ...estimate, ...inputFields(file, flags) });
  printSummary([
    ...describeInput(path, file, flags),
    describeMap(file.points, estimate.targetDimensions),
    [
      'Opening cost',
      `${formatNumber(estimate.openingCost)} each${openingCost === undefined ? ', chosen from the data (set it with --opening-cost)' : ''}`,
    ],
    [
      'Estimated cost',
      `${formatNumber(estimate.cost, 4)}, with about ${grouped(estimate.count)} ${estimate.count === 1 ? 'facility' : 'facilities'}`,
    ],
    ['Stopped', estimate.stoppedEarly && 'at the time limit, so the estimate may be too high'],
  ]);
}
