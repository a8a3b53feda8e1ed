// The two calls on files. The command passes `naming` too, as it knows what the given facilities are called.
import { checkLasSource } from '../io/write/las.js';
import { allItems } from '../problem/groups.js';
import { embed } from '../problem/metrics.js';
import { rowCount } from '../problem/points.js';
import { posePoints, rowsLike } from '../problem/pose.js';
import type { Points } from '../problem/types.js';
import { inFloat64 } from '../solve/spaces/open.js';
import { type Call, type OpenCall, readingOf, withOpenCall } from './call.js';
import { glimpse } from './input/blocks.js';
import { listFiles } from './input/list.js';
import { FIRST_STEPS, solveDataset } from './methods/index.js';
import { costOf, labelAll } from './methods/outcome.js';
import { checkFileOptions } from './options.js';
import { Outputs, type Results } from './output/write.js';
import type { Ask } from './tasks/solve.js';
import type { AssignFilesOptions, FilesAssignment, FilesInfo, FilesSolution, SolveFilesOptions } from './types.js';

export type Paths = string | readonly string[];

export async function solveNamed(
  paths: Paths,
  options: SolveFilesOptions,
  naming: Results['naming'] = {},
): Promise<FilesSolution> {
  checkFileOptions(options, 'solveFiles');
  const { openingCost, k, sites = 'anywhere', effort = 'default' } = options;
  const { outputs, ...call } = await begin(paths, options);
  const { points, metric } = call.start.block;
  const { existing } = posePoints(points, { openingCost, k, existing: options.existing });
  const fixed = existing ? rowCount(existing) : 0;
  if (existing) embed(existing, options.metric ?? metric, 'existing');

  return withOpenCall('solve', { ...call, given: existing }, async (open) => {
    const { coordinator, dataset } = open;
    const { folder, meter } = coordinator;
    const ask: Ask = { openingCost, k, sites, effort };
    if (existing) ask.existing = await folder.remember('existing', async () => existing);
    const outcome = await solveDataset(open, ask);
    const { coordinates, totals, connectionCost, farthest, how } = outcome;
    const count = totals.counts.length;
    const facilities = { data: coordinates, dimensions: dataset.dimensions };
    const found = { count, facilities, totals, ...(outcome.sites && { sites: Int32Array.from(outcome.sites) }) };
    const named = { existing: existing && { count: fixed }, ...naming };
    await write(open, outputs, { ...found, labels: outcome, atPoints: sites === 'points', naming: named });

    const cost = costOf(outcome, fixed);
    meter.finish(cost);
    return {
      ...found,
      openingCost: outcome.openingCost,
      connectionCost,
      cost,
      farthest,
      input: infoOf(open),
      backend: how.backend,
      seed: coordinator.options.seed,
      stats: {
        ...how.stats,
        seconds: { ...meter.seconds, solve: meter.elapsed },
        // Work that an earlier release left to be resumed has no plan.
        plan: [...FIRST_STEPS[outcome.method], ...(how.stats.plan ?? [])],
        method: outcome.method,
        reads: coordinator.rowsRead / dataset.points,
        resumed: open.resumed,
      },
    };
  });
}

export async function assignNamed(
  paths: Paths,
  places: Points,
  options: AssignFilesOptions,
  naming: Results['naming'] = {},
): Promise<FilesAssignment> {
  checkFileOptions(options, 'assignFiles');
  const { outputs, ...call } = await begin(paths, options);
  const facilities = inFloat64(rowsLike(call.start.block.points, places, 'facilities'));
  const count = rowCount(facilities);
  return withOpenCall('assign', { ...call, given: facilities }, async (open) => {
    const { labels, ...sums } = await labelAll(open, { title: 'label', name: 'label', share: 0.9 }, facilities);
    const sites = Int32Array.from(allItems(count));
    await write(open, outputs, { count, facilities, ...sums, labels: { labels }, sites, atPoints: false, naming });
    open.coordinator.meter.finish(sums.connectionCost);
    return { count, facilities, ...sums, input: infoOf(open) };
  });
}

/** Reads just the start of the first file, and refuses what cannot be written for its columns. */
async function begin(paths: Paths, options: SolveFilesOptions): Promise<Call & { outputs: Outputs }> {
  const files = listFiles(paths);
  const names = files.map(({ name }) => name);
  const outputs = new Outputs(options, names);
  if (outputs.needsScan && (options.sites !== 'points' || !names.every((name) => /\.la[sz](\.gz)?$/i.test(name))))
    checkLasSource(undefined);
  const start = await glimpse(files[0], { ...readingOf(options), signal: options.signal });
  outputs.check(start.block.points.dimensions);
  return { files, start, options, outputs };
}

function write({ coordinator, input }: OpenCall, outputs: Outputs, results: Results): Promise<void> {
  return coordinator.meter.stage('write', 1, (report) => outputs.write(coordinator, input, results, report));
}

function infoOf({ dataset, input }: OpenCall): FilesInfo {
  const { files, metric, points } = dataset;
  const paths = files.map(({ source }) => source.name);
  return { paths, columns: input.first.columns, metric, points, skipped: input.skipped };
}
