import { Option, type Command } from 'commander';
import { counted, grouped } from '../../io/limits.js';
import { pointNamer, type Clustering, type WriteContext } from '../../io/write/results.js';
import { rowCount } from '../../problem/points.js';
import type { SearchOptions, SolutionBase } from '../../problem/types.js';
import { poseTable } from '../cost-table.js';
import {
  addExamples,
  addInputFlags,
  addRunFlags,
  openingCostOption,
  positiveInteger,
  positiveNumber,
  type RunFlags,
} from '../flags.js';
import { inputFields } from '../input.js';
import { finishOnInterrupt } from '../interrupt.js';
import { addProblemFlags, inputPaths, poseProblem, sitesPath, type ProblemFlags } from '../problem.js';
import { withProgress } from '../progress.js';
import { addResultFlags, ResultFiles, writeContext, type ResultFlags } from '../results.js';
import {
  describeDistances,
  formatNumber,
  formatSeconds,
  printJson,
  printSummary,
  type SummaryLine,
} from '../summary.js';

interface SolveFlags
  extends ProblemFlags, ResultFlags, RunFlags, Pick<SearchOptions, 'k' | 'certify' | 'method' | 'epsilon' | 'kappa'> {
  openingCost?: number;
  targetDimensions?: number;
  matrix?: boolean;
}

/** A problem that has been read, of either kind. */
interface Job {
  summary: SummaryLine[];
  fields: object;
  context: WriteContext;
  hasSitePrices: boolean;
  run(options: SearchOptions): Promise<SolutionBase & Clustering>;
}

export function register(program: Command): void {
  const command = program
    .command('solve')
    .description('choose how many facilities to open, and where')
    .argument('<file>', 'the points, or - for standard input')
    .action(solveFile);
  const goal = [
    openingCostOption(),
    new Option('-k <count>', 'open exactly this many facilities, existing ones included')
      .argParser(positiveInteger)
      .conflicts('openingCost'),
    new Option('--site-prices <column>', "the column of each site's price, in the file that holds the sites").conflicts(
      ['openingCost', 'k'],
    ),
    new Option('--matrix', 'the file is a cost table: a row for each client, a column for each site').conflicts([
      'metric',
      'targetDimensions',
      'siteColumns',
    ]),
  ];
  addProblemFlags(command, goal, [
    new Option('--certify', 'prove a lower bound and report the gap'),
    new Option('--method <name>', "paper runs the paper's algorithm as written (default: refined)").choices([
      'refined',
      'paper',
    ]),
    new Option('--epsilon <number>', 'the accuracy that --method paper aims for').argParser(positiveNumber),
    new Option('--kappa <number>', 'the least value of a part, in units of the price').argParser(positiveNumber),
    new Option('--target-dimensions <count>', 'the dimension in which parts are solved').argParser(positiveInteger),
  ]);
  addResultFlags(command);
  addRunFlags(addInputFlags(command));
  addExamples(
    command,
    'ufl solve customers.csv --opening-cost 5000 --weights demand --out-facilities depots.csv --plot depots.svg',
    'ufl solve embeddings.npy -k 100 --metric cosine --out-labels labels.npy',
    'ufl solve customers.csv --sites plots.csv --site-prices rent --certify',
    'ufl solve cap71.txt --matrix',
  );
}

async function solveFile(path: string, flags: SolveFlags): Promise<void> {
  const results = new ResultFiles(flags, inputPaths(path, sitesPath(flags), flags.existing));
  const job = await (flags.matrix ? tableJob(path, flags) : pointJob(path, flags));
  results.checkDimensions(job.context.points?.dimensions ?? 0);

  const { openingCost, k, certify, method, epsilon, kappa } = flags;
  const goal = openingCost === undefined && k === undefined ? {} : { openingCost, k };
  const [solution, interrupted] = await finishOnInterrupt((finishSignal) =>
    withProgress(flags, (options) => job.run({ ...options, ...goal, certify, method, epsilon, kappa, finishSignal })),
  );
  const wrote = await results.write(solution, job.context);
  if (flags.json) return printJson({ ...scalarsOf(solution), ...job.fields });
  const stopped =
    solution.stats.stoppedEarly &&
    `${interrupted ? 'by Ctrl-C' : 'at the time limit'}; this is the best solution so far`;
  printSummary([...job.summary, ...describeSolution(solution, job, flags), ['Stopped', stopped], wrote]);
}

async function pointJob(path: string, flags: SolveFlags): Promise<Job> {
  const { file, siteFile, existing, options, summary } = await poseProblem(path, flags);
  const { solve } = await import('../../index.js');
  return {
    summary,
    fields: inputFields(file, flags),
    context: {
      ...writeContext(file, flags),
      siteName: siteFile && pointNamer(siteFile),
      existing: existing && { count: rowCount(existing.points), name: pointNamer(existing) },
    },
    hasSitePrices: options.openingCost !== undefined,
    run: (search) => solve(file.points, { ...options, targetDimensions: flags.targetDimensions, ...search }),
  };
}

async function tableJob(path: string, flags: SolveFlags): Promise<Job> {
  const { file, options, siteName, summary } = await poseTable(path, flags);
  const { solveMatrix } = await import('../../index.js');
  return {
    summary,
    fields: inputFields(file, flags),
    context: {
      weights: file.weights,
      names: file.names,
      skipped: file.skipped,
      siteName,
      existing: options.existing && { count: options.existing.length },
    },
    hasSitePrices: options.openingCost !== undefined,
    run: (search) => solveMatrix(file.costs, { ...options, ...search }),
  };
}

function scalarsOf({
  count,
  openingCost,
  connectionCost,
  cost,
  lowerBound,
  gap,
  backend,
  seed,
  stats,
}: SolutionBase): object {
  return { count, openingCost, connectionCost, cost, lowerBound, gap, backend, seed, stats };
}

const percentRoundedUp = (share: number): string => `${formatNumber(Math.ceil(1e5 * share) / 1e3)}%`;

function describeSolution(solution: SolutionBase, { hasSitePrices, context }: Job, flags: SolveFlags): SummaryLine[] {
  const existing = context.existing?.count ?? 0;
  const { count, openingCost, connectionCost, cost, lowerBound, gap, stats } = solution;
  const priced = flags.k === undefined;
  const origin =
    flags.openingCost !== undefined
      ? 'each'
      : hasSitePrices
        ? 'on average'
        : 'each, chosen from the data (set it with --opening-cost, or give -k)';
  const adapter = stats.gpu && `${stats.gpu.software ? 'software ' : ''}adapter ${stats.gpu.adapter}`;
  const projected =
    stats.targetDimensions < (context.points?.dimensions ?? 0)
      ? ` in ${counted(stats.targetDimensions, 'dimension')}`
      : '';
  return [
    ['Facilities', `${grouped(count)}${existing > 0 ? `, of which ${grouped(count - existing)} new` : ''}`],
    ['Opening cost', priced && `${formatNumber(openingCost)} ${origin}`],
    [
      'Cost',
      `${formatNumber(cost)}${priced ? ` = ${formatNumber(openingCost * (count - existing))} opening + ${formatNumber(connectionCost)} connection` : ''}`,
    ],
    describeDistances(solution.distances, context.weights, flags.metric ?? context.metric),
    [
      'Lower bound',
      lowerBound !== undefined &&
        `${formatNumber(lowerBound)}${Number.isFinite(gap) ? `, so the cost is at most ${percentRoundedUp(gap!)} above the optimum` : ''}`,
    ],
    [
      'Time',
      `${formatSeconds(stats.seconds.solve)} on the ${solution.backend === 'gpu' ? (adapter ?? 'GPU') : 'CPU'}, ${counted(stats.parts, 'part')}${projected}`,
    ],
  ];
}
