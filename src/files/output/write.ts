// Writes the results with the encoders of a solve in memory, so that the files are the same.
import { OUTPUT_FORMATS, type OutputFormat } from '../../io/types.js';
import { nearestPoints } from '../../io/write/nearest-names.js';
import { checkOutputs, formatOf, writeOutputs } from '../../io/write/output-node.js';
import {
  checkOutputFormat,
  encodeFacilities,
  encodeLabelBlocks,
  type LabelledRows,
  type WriteContext,
} from '../../io/write/results.js';
import type { Pieces } from '../../io/write/table.js';
import { pick } from '../../problem/groups.js';
import { cancellation } from '../../problem/run.js';
import type { Assignment } from '../../problem/types.js';
import { joinArrays } from '../arrays.js';
import type { Coordinator } from '../coordinator.js';
import type { OpenInput } from '../input/open.js';
import { labelRecords, type Outcome } from '../methods/outcome.js';
import type { AssignFilesOptions, FilesAssignment } from '../types.js';
import { findRows, namesIn, rowBlocks } from './rows.js';
import { describeSites } from './sites.js';

export interface Results extends Pick<FilesAssignment, 'count' | 'facilities' | 'totals'> {
  labels: Pick<Outcome, 'labels' | 'renumbered'>;
  sites?: Int32Array;
  /** Whether `sites` are points of the input. */
  atPoints: boolean;
  /** The names of facilities that the caller gave. */
  naming: Pick<WriteContext, 'siteName' | 'existing'>;
}

/** The outputs that the options ask for. Making it checks their names and that they can be written. */
export class Outputs {
  private readonly facilities?: OutputFormat | 'las';
  private readonly labels?: OutputFormat;

  constructor(
    private readonly options: Pick<AssignFilesOptions, 'outFacilities' | 'outLabels' | 'onLabels'>,
    inputs: string[],
  ) {
    const { outFacilities, outLabels } = options;
    checkOutputs([outFacilities, outLabels], inputs);
    if (outFacilities) this.facilities = formatOf(outFacilities, [...OUTPUT_FORMATS, 'las'], 'outFacilities');
    if (outLabels) this.labels = formatOf(outLabels, OUTPUT_FORMATS, 'outLabels');
  }

  get needsScan(): boolean {
    return this.facilities === 'las';
  }

  check(dimensions: number): void {
    for (const format of [this.facilities, this.labels])
      if (format && format !== 'las') checkOutputFormat(format, dimensions);
  }

  async write(
    coordinator: Coordinator,
    input: OpenInput,
    results: Results,
    report: (done: number) => void,
  ): Promise<void> {
    const { outFacilities, outLabels, onLabels } = this.options;
    const { dataset, first } = input;
    const { sites } = results;
    const withCells = this.facilities !== undefined && this.facilities !== 'npy';
    const context: WriteContext = {
      columns: first.columns,
      names: first.names,
      crs: first.crs,
      // Latitude and longitude are written as such, whichever metric measured them.
      metric: first.metric === 'haversine' ? first.metric : dataset.metric,
      ...results.naming,
      ...(results.atPoints && (await describeSites(coordinator, input, sites!, withCells))),
    };
    const files: [string, Pieces][] = [];
    if (this.facilities) {
      const { names, ...nearest } = nearestRows(coordinator, input, results);
      files.push([
        outFacilities!,
        encodeFacilities({ ...results, ...nearest }, this.facilities, { ...context, names }),
      ]);
    }
    if (this.labels) {
      const { points, dimensions } = dataset;
      const blocks = labelledRows(coordinator, input, results, /^(ply|geojson)$/.test(this.labels), report);
      const stream = { blocks, sites, points, dimensions, rows: points + input.skipped };
      files.push([outLabels!, encodeLabelBlocks(stream, this.labels, context)]);
    }
    dataset.checkUnchanged();
    await writeOutputs(files);
    if (!onLabels) return;
    for (const { first, labels, distances } of labelRecords(coordinator.folder, results.labels)) {
      await coordinator.checkpoint();
      await onLabels({ first, labels, distances });
    }
  }
}

function* labelledRows(
  { folder, options: { signal } }: Coordinator,
  { dataset }: OpenInput,
  results: Results,
  withPoints: boolean,
  report: (done: number) => void,
): Generator<LabelledRows> {
  const records = labelRecords(folder, results.labels);
  let held: Assignment = { labels: new Uint32Array(0), distances: new Float64Array(0) };
  for (const block of rowBlocks(folder, dataset)) {
    if (signal?.aborted) throw cancellation(signal);
    while (held.labels.length < block.points) held = joinAssignments(held, records.next().value);
    const { labels, distances } = held;
    held = { labels: labels.subarray(block.points), distances: distances.subarray(block.points) };
    yield {
      labels: labels.subarray(0, block.points),
      distances: distances.subarray(0, block.points),
      skipped: block.skipped,
      names: namesIn(block, ''),
      points: withPoints ? dataset.read([[block.first, block.first + block.points]]).points : undefined,
    };
    report((block.first + block.points) / dataset.points);
  }
}

function joinAssignments(a: Assignment, b: Assignment): Assignment {
  return { labels: joinArrays([a.labels, b.labels]), distances: joinArrays([a.distances, b.distances]) };
}

/** Just the points whose names are listed with their facility, in input order. */
function nearestRows(
  { folder }: Coordinator,
  { dataset, first }: OpenInput,
  { count, labels }: Results,
): Assignment & Pick<WriteContext, 'names'> {
  let kept: Assignment = { labels: new Uint32Array(0), distances: new Float64Array(0) };
  let points: Float64Array = new Float64Array(0);
  if (!first.names) return kept;
  for (const record of labelRecords(folder, labels)) {
    const all = joinAssignments(kept, record);
    const rows = nearestPoints({ count, ...all })
      .filter((row) => row >= 0)
      .sort();
    const before = points;
    points = Float64Array.from(rows, (row) => (row < before.length ? before[row] : record.first + row - before.length));
    kept = { labels: pick(all.labels, rows), distances: pick(all.distances, rows) };
  }
  const found = findRows(folder, dataset, points);
  return { ...kept, names: { column: first.names.column, at: (row) => found[row].name } };
}
