// The files that `solve` and `assign` write.
import { Option, type Command } from 'commander';
import { OUTPUT_FORMATS, type OutputFormat, type PointFile } from '../io/types.js';
import {
  checkOutputFormat,
  encodeFacilities,
  encodeLabels,
  type Clustering,
  type WriteContext,
} from '../io/write/results.js';
import type { Pieces } from '../io/write/table.js';
import { UflError } from '../problem/errors.js';
import { addGroup, type InputFlags } from './flags.js';
import { checkOutputs, formatOf, writeOutputs } from './output.js';
import type { SummaryLine } from './summary.js';

export interface ResultFlags {
  outFacilities?: string;
  outLabels?: string;
  plot?: string;
}

export function addResultFlags(command: Command): void {
  addGroup(command, 'Writing (.csv, .npy, .json, .geojson or .ply, by extension):', [
    new Option('--out-facilities <file>', 'each facility with the count, weight and mean distance of its points'),
    new Option('--out-labels <file>', "each row's facility and distance"),
    new Option('--plot <file.svg>', 'a picture of the result'),
  ]);
}

/** The files that the flags ask for. Making it checks their names and that they can be written. */
export class ResultFiles {
  private readonly facilities?: OutputFormat;
  private readonly labels?: OutputFormat;

  constructor(
    private readonly flags: ResultFlags,
    inputs: (string | undefined)[],
  ) {
    const { outFacilities, outLabels, plot } = flags;
    checkOutputs([outFacilities, outLabels, plot], inputs);
    if (outFacilities !== undefined) this.facilities = formatOf(outFacilities, OUTPUT_FORMATS, '--out-facilities');
    if (outLabels !== undefined) this.labels = formatOf(outLabels, OUTPUT_FORMATS, '--out-labels');
    if (plot !== undefined) formatOf(plot, ['svg'], '--plot');
  }

  /** Refuses, before the work starts, what cannot be written for this many coordinates. */
  checkDimensions(dimensions: number): void {
    for (const format of [this.facilities, this.labels]) if (format) checkOutputFormat(format, dimensions);
    if (this.flags.plot !== undefined && dimensions === 0)
      throw new UflError('invalid-option', '--plot needs coordinates, and a cost table has none.');
  }

  async write(solution: Clustering, context: WriteContext): Promise<SummaryLine> {
    const { outFacilities, outLabels, plot } = this.flags;
    const files: [string, Pieces][] = [];
    if (this.facilities) files.push([outFacilities!, encodeFacilities(solution, this.facilities, context)]);
    if (this.labels) files.push([outLabels!, encodeLabels(solution, this.labels, context)]);
    if (plot !== undefined) {
      const { drawSolution } = await import('../io/plot.js');
      files.push([plot, [drawSolution(context.points!, { ...solution, facilities: solution.facilities! }, context)]]);
    }
    await writeOutputs(files);
    return ['Wrote', files.map(([path]) => path).join(', ')];
  }
}

/** Latitude and longitude are written as such, whichever metric measured them. */
export function writeContext(file: PointFile, { metric }: InputFlags): WriteContext {
  return { ...file, metric: file.metric === 'haversine' ? file.metric : (metric ?? file.metric) };
}
