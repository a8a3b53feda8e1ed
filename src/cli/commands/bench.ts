import type { Command } from 'commander';
import type { BenchReport, BenchRow } from '../../diagnose/bench.js';
import { counted } from '../../io/limits.js';
import type { Matrix } from '../../problem/types.js';
import { addExamples, jsonOption, nonNegativeNumber, positiveInteger } from '../flags.js';
import { withProgress } from '../progress.js';
import { formatNumber, printJson, printSummary, printTable } from '../summary.js';

const DEFAULT_SECONDS = 20;

export function register(program: Command): void {
  const command = program
    .command('bench')
    .description('time the CPU against the GPU, by kernel and end to end, on growing synthetic inputs')
    .option(
      '--time-limit <seconds>',
      'stop after this long; the smallest size is always finished',
      nonNegativeNumber,
      DEFAULT_SECONDS,
    )
    .option('--threads <count>', 'CPU threads (default: the number of cores, at most 16)', positiveInteger)
    .addOption(jsonOption())
    .action(bench);
  addExamples(command, 'ufl bench', 'ufl bench --time-limit 300 --json > bench.json');
}

async function bench({
  timeLimit,
  threads,
  json,
}: {
  timeLimit: number;
  threads?: number;
  json?: boolean;
}): Promise<void> {
  const [{ runBench }, { samplePoints }] = await Promise.all([
    import('../../diagnose/bench.js'),
    import('../../io/samples.js'),
  ]);
  const makePoints = (count: number, dimensions: number): Matrix =>
    samplePoints({ shape: 'manifold', count, dimensions, intrinsicDimensions: Math.min(8, dimensions) });
  const report = await withProgress({}, ({ onProgress }) => runBench({ timeLimit, threads, onProgress, makePoints }));
  if (json) printJson(report);
  else print(report);
}

function print({ threads, gpu, rows, stopped }: BenchReport): void {
  printSummary([
    ['CPU', `WebAssembly SIMD on ${counted(threads, 'thread')}`],
    [
      'GPU',
      gpu.adapter === null
        ? gpu.reason
        : `${gpu.adapter}${gpu.software ? ' (software: its times say nothing about a real GPU)' : ''}`,
    ],
  ]);
  console.log();
  const header = [
    'operation',
    'n',
    'd',
    'k',
    'CPU ms',
    ...(gpu.adapter === null ? [] : ['GPU ms', 'transfer ms', 'CPU/GPU']),
  ];
  printTable(
    header,
    rows.map((row) => cellsOf(row).slice(0, header.length)),
  );
  console.log('\nEach time is the fastest of two or more runs.');
  if (gpu.adapter !== null)
    console.log('GPU times include transfers. "transfer" is the time to move the same bytes with no shader.');
  if (stopped) console.log(`Larger sizes are left out. ${stopped}`);
}

function cellsOf({ operation, points, dimensions, k, cpuSeconds, gpuSeconds, transferSeconds }: BenchRow): string[] {
  const times = [cpuSeconds, gpuSeconds, transferSeconds].map((seconds) =>
    seconds === undefined ? '-' : (1000 * seconds).toFixed(2),
  );
  return [
    operation,
    ...[points, dimensions, k].map((size) => formatNumber(size)),
    ...times,
    cpuSeconds && gpuSeconds ? formatNumber(cpuSeconds / gpuSeconds, 2) : '-',
  ];
}
